/* Arrays that grow at either end. A long array is a window on a store with free slots around the
 * used ones. The first array to extend the used part claims the free slots next to it, which no
 * other array can see; any later one has to copy. */
#include "cp_conversion.h"

/* An array no longer than this is copied whole, which is quicker than keeping a store. */
#define CP_SHORT_ARRAY 16

enum { CP_ARRAY_LENGTH, CP_ARRAY_STORE, CP_ARRAY_OFFSET, CP_ARRAY_ELEMENTS };
enum { CP_STORE_FIRST, CP_STORE_END, CP_STORE_SIZE, CP_STORE_ELEMENTS };

static inline size_t cp_count_in(cp_value object, int slot) {
  return (size_t)CP_UNTAG(CP_SLOT(object, slot));
}

static inline size_t cp_length(cp_value array) { return cp_count_in(array, CP_ARRAY_LENGTH); }
static inline cp_value *cp_elements(cp_value array) { return &CP_ELEMENT(array, CP_INT(0)); }

static inline cp_value cp_flat_array(size_t length) {
  cp_value array = cp_allocate(CP_KIND_ARRAY, CP_ARRAY_ELEMENTS + length);
  CP_SLOT(array, CP_ARRAY_LENGTH) = CP_INT(length);
  CP_SLOT(array, CP_ARRAY_STORE) = array;
  CP_SLOT(array, CP_ARRAY_OFFSET) = CP_INT(CP_ARRAY_ELEMENTS);
  return array;
}

cp_value cp_allocate_array(size_t length) {
  if (length > CP_INT_MAX / 8) cp_fail_memory();
  return cp_flat_array(length);
}

static cp_value cp_window(cp_value store, size_t offset, size_t length) {
  cp_value array = cp_allocate(CP_KIND_ARRAY, CP_ARRAY_ELEMENTS);
  CP_SLOT(array, CP_ARRAY_LENGTH) = CP_INT(length);
  CP_SLOT(array, CP_ARRAY_STORE) = store;
  CP_SLOT(array, CP_ARRAY_OFFSET) = CP_INT(offset);
  return array;
}

/* From a nursery that is known to have room. The caller sets the store and the offset. */
static inline cp_value cp_take_array(size_t size, size_t length) {
  cp_value array = CP_OBJECT(CP_TAKE(1 + size));
  CP_WORDS(array)[0] = CP_HEADER(CP_KIND_ARRAY, size);
  CP_SLOT(array, CP_ARRAY_LENGTH) = CP_INT(length);
  return array;
}

static inline size_t cp_room_before(cp_value array) {
  cp_value store = CP_SLOT(array, CP_ARRAY_STORE);
  size_t first = cp_count_in(array, CP_ARRAY_OFFSET);
  bool is_first = CP_HAS_KIND(store, CP_KIND_STORE) && first == cp_count_in(store, CP_STORE_FIRST);
  return is_first ? first - CP_STORE_ELEMENTS : 0;
}

static inline size_t cp_room_after(cp_value array) {
  cp_value store = CP_SLOT(array, CP_ARRAY_STORE);
  size_t end = cp_count_in(array, CP_ARRAY_OFFSET) + cp_length(array);
  bool is_last = CP_HAS_KIND(store, CP_KIND_STORE) && end == cp_count_in(store, CP_STORE_END);
  return is_last ? cp_count_in(store, CP_STORE_SIZE) - end : 0;
}

size_t cp_array_room(cp_value array) { return CP_IS_VIEW(array) ? 0 : cp_room_after(array); }

/* The same elements in a new store, with the given numbers of free slots on each side. */
static cp_value cp_with_room(cp_value array, size_t before, size_t after) {
  size_t length = cp_length(array), first = CP_STORE_ELEMENTS + before, end = first + length;
  cp_value store = cp_allocate(CP_KIND_STORE, end + after);
  CP_SLOT(store, CP_STORE_FIRST) = CP_INT(first);
  CP_SLOT(store, CP_STORE_END) = CP_INT(end);
  CP_SLOT(store, CP_STORE_SIZE) = CP_INT(end + after);
  memset(&CP_SLOT(store, CP_STORE_ELEMENTS), 0, 8 * before);
  memcpy(&CP_SLOT(store, first), cp_elements(array), 8 * length);
  memset(&CP_SLOT(store, end), 0, 8 * after);
  return cp_window(store, first, length);
}

/* The array that claimed the room at this end may be a speculation that was never needed. */
static void cp_charge_lost_room(cp_value array, int end, size_t distance) {
  cp_value store = CP_SLOT(array, CP_ARRAY_STORE);
  if (CP_HAS_KIND(store, CP_KIND_STORE) &&
      cp_count_in(store, end) != cp_count_in(array, CP_ARRAY_OFFSET) + distance)
    cp_allowance -= (int64_t)cp_length(array);
}

/* A new store keeps the room at the other end, or growing at both in turn would copy every time. */
static cp_value cp_extend_back(cp_value array, const cp_value *elements, size_t count) {
  size_t length = cp_length(array);
  if (cp_room_after(array) < count) {
    cp_charge_lost_room(array, CP_STORE_END, length);
    array = cp_with_room(array, cp_min(cp_room_before(array), length), count + length / 2);
  }
  cp_value store = CP_SLOT(array, CP_ARRAY_STORE);
  size_t first = cp_count_in(array, CP_ARRAY_OFFSET);
  for (size_t i = 0; i < count; i++) cp_store(&CP_SLOT(store, first + length + i), elements[i]);
  CP_SLOT(store, CP_STORE_END) = CP_INT(first + length + count);
  return cp_window(store, first, length + count);
}

static cp_value cp_extend_front(const cp_value *elements, size_t count, cp_value array) {
  size_t length = cp_length(array);
  if (cp_room_before(array) < count) {
    cp_charge_lost_room(array, CP_STORE_FIRST, 0);
    array = cp_with_room(array, count + length / 2, cp_min(cp_room_after(array), length));
  }
  cp_value store = CP_SLOT(array, CP_ARRAY_STORE);
  size_t first = cp_count_in(array, CP_ARRAY_OFFSET) - count;
  for (size_t i = 0; i < count; i++) cp_store(&CP_SLOT(store, first + i), elements[i]);
  CP_SLOT(store, CP_STORE_FIRST) = CP_INT(first);
  return cp_window(store, first, length + count);
}

cp_value cp_array_append(cp_value front, cp_value back) {
  size_t front_length = cp_length(front), back_length = cp_length(back);
  if (front_length == 0) return back;
  if (back_length == 0) return front;
  if (CP_IS_VIEW(front) || CP_IS_VIEW(back)) return cp_view_append(front, back);
  if (back_length <= front_length && back_length <= cp_room_after(front))
    return cp_extend_back(front, cp_elements(back), back_length);
  /* Operands of like lengths are copied, which costs no more than a constant times the shorter. */
  if (front_length + back_length > CP_SHORT_ARRAY) {
    if (back_length < front_length / 4)
      return cp_extend_back(front, cp_elements(back), back_length);
    if (front_length < back_length / 4)
      return cp_extend_front(cp_elements(front), front_length, back);
  }
  cp_value array = cp_flat_array(front_length + back_length);
  memcpy(&CP_SLOT(array, CP_ARRAY_ELEMENTS), cp_elements(front), 8 * front_length);
  memcpy(&CP_SLOT(array, CP_ARRAY_ELEMENTS + front_length), cp_elements(back), 8 * back_length);
  return array;
}

cp_value cp_array_with_room(size_t room) {
  if (room > CP_INT_MAX / 8) cp_fail_memory();
  return room < CP_SHORT_ARRAY / 2 ? cp_flat_array(0) : cp_with_room(cp_flat_array(0), 0, room);
}

static cp_value cp_singleton(cp_value element) {
  cp_value array = cp_flat_array(1);
  CP_SLOT(array, CP_ARRAY_ELEMENTS) = element;
  return array;
}

static __attribute__((noinline)) cp_value cp_push_back_slowly(cp_value front, cp_value element) {
  if (CP_IS_VIEW(front)) return cp_view_append(front, cp_singleton(element));
  size_t length = cp_length(front);
  if (length >= CP_SHORT_ARRAY || cp_room_after(front) > 0)
    return cp_extend_back(front, &element, 1);
  cp_value array = cp_flat_array(length + 1);
  memcpy(&CP_SLOT(array, CP_ARRAY_ELEMENTS), cp_elements(front), 8 * length);
  CP_SLOT(array, CP_ARRAY_ELEMENTS + length) = element;
  return array;
}

/* The two common cases call nothing but the write barrier. */
cp_value cp_array_push_back(cp_value front, cp_value element) {
  size_t length = cp_length(front);
  cp_value store = CP_SLOT(front, CP_ARRAY_STORE);
  if (cp_heap_is_short(1 + CP_ARRAY_ELEMENTS + CP_SHORT_ARRAY))
    return cp_push_back_slowly(front, element);
  if (store == front && length < CP_SHORT_ARRAY) {
    cp_value array = cp_take_array(CP_ARRAY_ELEMENTS + length + 1, length + 1);
    cp_value *to = &CP_SLOT(array, CP_ARRAY_ELEMENTS);
    CP_SLOT(array, CP_ARRAY_STORE) = array;
    CP_SLOT(array, CP_ARRAY_OFFSET) = CP_INT(CP_ARRAY_ELEMENTS);
    for (size_t i = 0; i < length; i++) to[i] = CP_SLOT(front, CP_ARRAY_ELEMENTS + i);
    to[length] = element;
    return array;
  }
  if (CP_IS_VIEW(front) || cp_room_after(front) == 0) return cp_push_back_slowly(front, element);
  cp_value array = cp_take_array(CP_ARRAY_ELEMENTS, length + 1);
  CP_SLOT(array, CP_ARRAY_STORE) = store;
  CP_SLOT(array, CP_ARRAY_OFFSET) = CP_SLOT(front, CP_ARRAY_OFFSET);
  CP_SLOT(store, CP_STORE_END) += CP_INT(1);
  cp_store(&CP_ELEMENT(front, CP_INT(length)), element);
  return array;
}

cp_value cp_array_push_front(cp_value element, cp_value back) {
  if (CP_IS_VIEW(back)) return cp_view_append(cp_singleton(element), back);
  size_t length = cp_length(back);
  if (length >= CP_SHORT_ARRAY) return cp_extend_front(&element, 1, back);
  cp_value array = cp_flat_array(length + 1), *to = &CP_SLOT(array, CP_ARRAY_ELEMENTS);
  const cp_value *from = cp_elements(back);
  to[0] = element;
  for (size_t i = 0; i < length; i++) to[i + 1] = from[i];
  return array;
}

cp_value cp_array_drop(cp_value array, cp_value count) {
  if (CP_IS_VIEW(array)) return cp_view_part(array, cp_array_drop(cp_view_object(array), count));
  size_t dropped = (size_t)CP_UNTAG(count), first = cp_count_in(array, CP_ARRAY_OFFSET);
  return cp_window(CP_SLOT(array, CP_ARRAY_STORE), first + dropped, cp_length(array) - dropped);
}

/* A part less than a quarter of its store is copied, so that it keeps little else alive. */
cp_value cp_subarray(cp_value array, size_t from, size_t to) {
  size_t length = to - from;
  if (length == cp_length(array)) return array;
  if (CP_IS_VIEW(array)) return cp_view_part(array, cp_subarray(cp_view_object(array), from, to));
  cp_value store = CP_SLOT(array, CP_ARRAY_STORE);
  size_t whole = cp_count_in(store, CP_HAS_KIND(store, CP_KIND_STORE) ? CP_STORE_SIZE : 0);
  if (length > CP_SHORT_ARRAY && length >= whole / 4)
    return cp_window(store, cp_count_in(array, CP_ARRAY_OFFSET) + from, length);
  cp_value part = cp_flat_array(length);
  memcpy(&CP_SLOT(part, CP_ARRAY_ELEMENTS), cp_elements(array) + from, 8 * length);
  return part;
}
