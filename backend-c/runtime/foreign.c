/* The checked access to values that cp.h gives foreign code. */
#include "cp_conversion.h"

static CP_FAILS void cp_fail_kind(const char *expected) {
  cp_fail("C code expected %s, and was given something else", expected);
}

static inline cp_value cp_checked(cp_value value, int kind, const char *expected) {
  if (CP_UNLIKELY(!CP_IS_OBJECT(value) || !CP_HAS_KIND(value, kind))) cp_fail_kind(expected);
  return value;
}

static inline void cp_check_index(size_t index, size_t length) {
  if (CP_UNLIKELY(index >= length))
    cp_fail("index %lld is out of range for a length of %zu", (long long)index, length);
}

static inline void cp_check_range(size_t from, size_t to, size_t length) {
  if (CP_UNLIKELY(from > to || to > length))
    cp_fail("the part from %lld to %lld is out of range for a length of %zu", (long long)from,
            (long long)to, length);
}

/* Numbers */

cp_value cp_from_int(int64_t integer) {
  if (integer < CP_INT_MIN || integer > CP_INT_MAX) cp_fail_overflow(cp_foreign_site);
  return CP_INT(integer);
}

cp_value cp_from_double(double number) {
  if (CP_IS_PACKED(cp_pack_double(number))) return cp_pack_double(number);
  cp_value boxed = cp_allocate(CP_KIND_DOUBLE, 1);
  CP_SLOT(boxed, 0) = cp_bits_of_double(number);
  return boxed;
}

cp_value cp_from_bool(bool truth) { return CP_INT(truth); }

int64_t cp_to_int(cp_value value) {
  if (!CP_IS_INT(value)) cp_fail_kind("an Int");
  return CP_UNTAG(value);
}

double cp_to_double(cp_value value) {
  return CP_DOUBLE(CP_IS_PACKED(value) ? value : cp_checked(value, CP_KIND_DOUBLE, "a Double"));
}

bool cp_to_bool(cp_value value) {
  if (value != CP_TRUE && value != CP_FALSE) cp_fail_kind("a Bool");
  return value == CP_TRUE;
}

/* Strings */

static inline cp_value cp_checked_string(cp_value value) {
  if (CP_UNLIKELY(!CP_IS_OBJECT(value)) ||
      !(CP_LIKELY(CP_HAS_KIND(value, CP_KIND_STRING)) || CP_HAS_KIND(value, CP_KIND_ROPE) ||
        CP_HAS_KIND(value, CP_KIND_SUFFIX)))
    cp_fail_kind("a String");
  return value;
}

size_t cp_string_size(cp_value string) { return CP_STRING_SIZE(cp_checked_string(string)); }

const char *cp_string_bytes(cp_value string) { return cp_bytes(cp_checked_string(string)); }

static __attribute__((noinline)) cp_text cp_text_of_any(cp_value string) {
  return (cp_text){cp_string_bytes(string), CP_STRING_SIZE(cp_checked_string(string))};
}

cp_text cp_string_text(cp_value string) {
  bool is_leaf = CP_IS_OBJECT(string) &&
                 (CP_HAS_KIND(string, CP_KIND_STRING) || CP_HAS_KIND(string, CP_KIND_SUFFIX));
  if (CP_UNLIKELY(!is_leaf)) return cp_text_of_any(string);
  return (cp_text){CP_LEAF_BYTES(string), CP_STRING_SIZE(string)};
}

cp_value cp_string_slice(cp_value string, size_t from, size_t to) {
  cp_check_range(from, to, cp_string_size(string));
  const char *bytes = cp_bytes(string);
  if ((bytes[from] & 0xC0) == 0x80 || (bytes[to] & 0xC0) == 0x80)
    cp_fail("the part from byte %zu to byte %zu splits a character", from, to);
  return cp_substring(string, from, to);
}

/* Binary data is laid out as a string is, and differs only in what its bytes may be. */

cp_value cp_binary_new(const void *bytes, size_t size) {
  return cp_copy_string(size > 0 ? bytes : "", size);
}

cp_text cp_binary_data(cp_value binary) { return cp_string_text(binary); }

cp_value cp_binary_slice(cp_value binary, size_t from, size_t to) {
  cp_check_range(from, to, cp_string_size(binary));
  return cp_substring(binary, from, to);
}

cp_value cp_binary_append(cp_value front, cp_value back) {
  return cp_string_append(cp_checked_string(front), cp_checked_string(back));
}

/* Arrays */

cp_value cp_array_new(size_t length) {
  cp_value array = cp_allocate_array(length);
  memset(&CP_ELEMENT(array, CP_INT(0)), 0, 8 * length);
  return array;
}

cp_value cp_array_start(size_t length, cp_value **elements) {
  cp_value array = cp_array_new(length);
  *elements = &CP_ELEMENT(array, CP_INT(0));
  return array;
}

size_t cp_array_length(cp_value array) {
  if (CP_IS_OBJECT(array) && CP_IS_VIEW(array)) return (size_t)CP_UNTAG(CP_LENGTH(array));
  return (size_t)CP_UNTAG(CP_LENGTH(cp_checked(array, CP_KIND_ARRAY, "an array")));
}

void cp_array_set(cp_value array, size_t index, cp_value element) {
  cp_check_index(index, cp_array_length(cp_checked(array, CP_KIND_ARRAY, "an array of its own")));
  CP_ELEMENT(array, CP_INT(index)) = element;
}

/* What CP evaluated for the call may have been another conversion of the same element. */
static __attribute__((noinline)) cp_value cp_finished_element(cp_value array, size_t index) {
  cp_value at = CP_INT(index);
  cp_value element = CP_IS_VIEW(array) ? cp_view_element(array, at) : CP_ELEMENT(array, at);
  cp_value finished = cp_finish_conversions(element);
  return CP_IS_THUNK(finished) ? element : finished;
}

cp_value cp_array_get(cp_value array, size_t index) {
  cp_check_index(index, cp_array_length(array));
  if (!CP_IS_VIEW(array) && !CP_IS_THUNK(CP_ELEMENT(array, CP_INT(index))))
    return CP_ELEMENT(array, CP_INT(index));
  return cp_finished_element(array, index);
}

void cp_array_read(cp_value array, cp_value *out) {
  size_t length = cp_array_length(array);
  const cp_value *elements = CP_IS_VIEW(array) ? NULL : &CP_ELEMENT(array, CP_INT(0));
  for (size_t i = 0; i < length; i++)
    out[i] = elements && !CP_IS_THUNK(elements[i]) ? elements[i] : cp_finished_element(array, i);
}

cp_value cp_array_slice(cp_value array, size_t from, size_t to) {
  cp_check_range(from, to, cp_array_length(array));
  return cp_subarray(array, from, to);
}

/* Slots */

cp_value cp_slots_new(size_t count) {
  if (count > CP_INT_MAX / 8) cp_fail_memory();
  cp_value slots = cp_allocate(CP_KIND_SLOTS, count + 1);
  CP_SLOT(slots, 0) = CP_INT(count);
  memset(&CP_SLOT(slots, 1), 0, 8 * count);
  return slots;
}

cp_value cp_slots_start(size_t count, cp_value **values) {
  cp_value slots = cp_slots_new(count);
  *values = &CP_SLOT(slots, 1);
  return slots;
}

size_t cp_slots_count(cp_value slots) {
  return (size_t)CP_UNTAG(CP_SLOT(cp_checked(slots, CP_KIND_SLOTS, "slots"), 0));
}

cp_value cp_slots_get(cp_value slots, size_t index) {
  cp_check_index(index, cp_slots_count(slots));
  return CP_SLOT(slots, index + 1);
}

void cp_slots_set(cp_value slots, size_t index, cp_value value) {
  cp_check_index(index, cp_slots_count(slots));
  cp_store(&CP_SLOT(slots, index + 1), value);
}

const cp_value *cp_slots_values(cp_value slots) {
  return &CP_SLOT(cp_checked(slots, CP_KIND_SLOTS, "slots"), 1);
}
