/* std.buffer. A buffer has a length, and slots that hold its elements. Generated code uses it in
 * line, through cp_inline.h.
 *
 * A buffer that a release build keeps reading and writing as doubles has them unboxed instead, in
 * binary data with a length of its own. Any other use boxes them again. Each change is paid for by
 * accesses in proportion to the length, and the next waits four times as long. */
#include "common.h"

enum {
  CP_STD_BUFFER_LENGTH, /* 0 while the elements are unboxed */
  CP_STD_BUFFER_ELEMENTS,
  CP_STD_BUFFER_DOUBLES, /* their number then, and otherwise 0 */
  CP_STD_BUFFER_DATA,
  CP_STD_BUFFER_ACCESSES, /* as doubles, less those that must come before they count */
  CP_STD_BUFFER_PATIENCE,
  CP_STD_BUFFER_FIELDS
};

static int64_t cp_std_buffer_count(cp_value buffer, size_t field) {
  return cp_to_int(cp_slots_get(buffer, field));
}

static void cp_std_buffer_set_count(cp_value buffer, size_t field, int64_t count) {
  cp_slots_set(buffer, field, cp_from_int(count));
}

static void cp_std_buffer_unbox(cp_value buffer, size_t length) {
  const cp_value *elements = cp_slots_values(cp_slots_get(buffer, CP_STD_BUFFER_ELEMENTS));
  /* The elements are as large as their doubles, and only fill the data until those replace them. */
  cp_value data = cp_binary_new(elements, length * sizeof(double));
  double *doubles = (double *)(uintptr_t)cp_binary_data(data).bytes;
  for (size_t i = 0; i < length; i++) doubles[i] = cp_to_double(elements[i]);
  cp_slots_set(buffer, CP_STD_BUFFER_DATA, data);
  cp_slots_set(buffer, CP_STD_BUFFER_ELEMENTS, cp_slots_new(0));
  cp_std_buffer_set_count(buffer, CP_STD_BUFFER_DOUBLES, (int64_t)length);
  cp_std_buffer_set_count(buffer, CP_STD_BUFFER_LENGTH, 0);
}

static void cp_std_buffer_box(cp_value buffer, size_t length) {
  cp_value data = cp_slots_get(buffer, CP_STD_BUFFER_DATA);
  const double *doubles = (const void *)cp_binary_data(data).bytes;
  cp_value elements = cp_slots_new(length);
  for (size_t i = 0; i < length; i++) cp_slots_set(elements, i, cp_from_double(doubles[i]));
  int64_t patience = 4 * cp_std_buffer_count(buffer, CP_STD_BUFFER_PATIENCE) + (int64_t)length;
  cp_slots_set(buffer, CP_STD_BUFFER_ELEMENTS, elements);
  cp_std_buffer_set_count(buffer, CP_STD_BUFFER_LENGTH, (int64_t)length);
  cp_std_buffer_set_count(buffer, CP_STD_BUFFER_DOUBLES, 0);
  cp_std_buffer_set_count(buffer, CP_STD_BUFFER_DATA, 0);
  cp_std_buffer_set_count(buffer, CP_STD_BUFFER_PATIENCE, patience);
  cp_std_buffer_set_count(buffer, CP_STD_BUFFER_ACCESSES, -patience);
}

/* The fields of a buffer, with its elements as values. */
static const cp_value *cp_std_buffer_fields(cp_value buffer) {
  const cp_value *fields = cp_slots_values(buffer);
  if (fields[CP_STD_BUFFER_DOUBLES] != cp_from_int(0))
    cp_std_buffer_box(buffer, (size_t)cp_to_int(fields[CP_STD_BUFFER_DOUBLES]));
  return fields;
}

static size_t cp_std_buffer_used(const cp_value *fields) {
  return (size_t)cp_to_int(fields[CP_STD_BUFFER_LENGTH]);
}

static cp_value cp_std_buffer_with(size_t length, cp_value elements) {
  cp_value buffer = cp_slots_new(CP_STD_BUFFER_FIELDS);
  cp_slots_set(buffer, CP_STD_BUFFER_LENGTH, cp_from_int((int64_t)length));
  cp_slots_set(buffer, CP_STD_BUFFER_ELEMENTS, elements);
  return buffer;
}

/* Moves the first `length` elements to new slots. */
static void cp_std_buffer_resize(cp_value buffer, size_t length, size_t capacity) {
  const cp_value *old = cp_slots_values(cp_slots_get(buffer, CP_STD_BUFFER_ELEMENTS));
  cp_value *values, elements = cp_slots_start(capacity, &values);
  memcpy(values, old, length * sizeof *old);
  cp_slots_set(buffer, CP_STD_BUFFER_ELEMENTS, elements);
}

cp_value cp_std_buffer_create(void) { return cp_std_buffer_with(0, cp_slots_new(4)); }

cp_value cp_std_buffer_from_array(cp_value array) {
  size_t length = cp_array_length(array);
  cp_value *values, elements = cp_slots_start(length, &values);
  cp_array_read(array, values);
  return cp_std_buffer_with(length, elements);
}

cp_value cp_std_buffer_filled(int64_t count, cp_value element) {
  size_t length = cp_std_clamp(count, SIZE_MAX);
  cp_value *values, elements = cp_slots_start(length, &values);
  for (size_t i = 0; i < length; i++) values[i] = element;
  return cp_std_buffer_with(length, elements);
}

cp_value cp_std_buffer_to_array(cp_value buffer) {
  const cp_value *fields = cp_std_buffer_fields(buffer);
  const cp_value *elements = cp_slots_values(fields[CP_STD_BUFFER_ELEMENTS]);
  size_t length = cp_std_buffer_used(fields);
  cp_value *copy, array = cp_array_start(length, &copy);
  memcpy(copy, elements, length * sizeof *elements);
  return array;
}

int64_t cp_std_buffer_length(cp_value buffer) {
  return cp_std_buffer_count(buffer, CP_STD_BUFFER_LENGTH) |
         cp_std_buffer_count(buffer, CP_STD_BUFFER_DOUBLES);
}

cp_value cp_std_buffer_at(int64_t index, cp_value buffer) {
  const cp_value *fields = cp_std_buffer_fields(buffer);
  cp_std_check_index(index, cp_std_buffer_used(fields), "a buffer");
  return cp_slots_values(fields[CP_STD_BUFFER_ELEMENTS])[index];
}

void cp_std_buffer_set(int64_t index, cp_value element, cp_value buffer) {
  const cp_value *fields = cp_std_buffer_fields(buffer);
  cp_std_check_index(index, cp_std_buffer_used(fields), "a buffer");
  cp_slots_set(fields[CP_STD_BUFFER_ELEMENTS], (size_t)index, element);
}

/* Unboxing costs far less for each element than an access that comes here. */
static void cp_std_buffer_note_access(cp_value buffer) {
  int64_t accesses = cp_std_buffer_count(buffer, CP_STD_BUFFER_ACCESSES) + 1;
  int64_t length = cp_std_buffer_count(buffer, CP_STD_BUFFER_LENGTH);
  cp_std_buffer_set_count(buffer, CP_STD_BUFFER_ACCESSES, accesses);
  if (accesses > length / 8) cp_std_buffer_unbox(buffer, (size_t)length);
}

/* The compiler calls these two where no element can be a thunk, if they are boxed or the index is
 * out of range. */
double cp_std_buffer_double_at(int64_t index, cp_value buffer) {
  double element = cp_to_double(cp_std_buffer_at(index, buffer));
  cp_std_buffer_note_access(buffer);
  return element;
}

void cp_std_buffer_double_set(int64_t index, double element, cp_value buffer) {
  cp_std_buffer_set(index, cp_from_double(element), buffer);
  cp_std_buffer_note_access(buffer);
}

void cp_std_buffer_push(cp_value element, cp_value buffer) {
  const cp_value *fields = cp_std_buffer_fields(buffer);
  size_t length = cp_std_buffer_used(fields);
  if (length == cp_slots_count(fields[CP_STD_BUFFER_ELEMENTS]))
    cp_std_buffer_resize(buffer, length, 2 * length + 4);
  cp_slots_set(fields[CP_STD_BUFFER_ELEMENTS], length, element);
  cp_slots_set(buffer, CP_STD_BUFFER_LENGTH, cp_from_int((int64_t)length + 1));
}

void cp_std_buffer_truncate(int64_t count, cp_value buffer) {
  const cp_value *fields = cp_std_buffer_fields(buffer);
  cp_value elements = fields[CP_STD_BUFFER_ELEMENTS];
  size_t length = cp_std_buffer_used(fields), kept = cp_std_clamp(count, length);
  if (cp_slots_count(elements) > 4 * kept + 64) cp_std_buffer_resize(buffer, kept, 2 * kept + 4);
  else
    for (size_t i = kept; i < length; i++) cp_slots_set(elements, i, cp_from_int(0));
  cp_slots_set(buffer, CP_STD_BUFFER_LENGTH, cp_from_int((int64_t)kept));
}
