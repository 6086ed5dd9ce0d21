/* The functions of std.array that move elements without evaluating them. */
#include "common.h"

cp_value cp_std_array_slice(int64_t from, int64_t to, cp_value array) {
  size_t end = cp_std_clamp(to, cp_array_length(array));
  return cp_array_slice(array, cp_std_clamp(from, end), end);
}

cp_value cp_std_array_with_room(int64_t room) {
  return cp_array_with_room(cp_std_clamp(room, SIZE_MAX));
}

cp_value cp_std_array_repeat(int64_t count, cp_value element) {
  size_t length = cp_std_clamp(count, SIZE_MAX);
  cp_value array = cp_array_new(length);
  for (size_t i = 0; i < length; i++) cp_array_set(array, i, element);
  return array;
}

cp_value cp_std_array_set(int64_t index, cp_value element, cp_value array) {
  size_t length = cp_array_length(array);
  cp_std_check_index(index, length, "an array");
  cp_value copy = cp_array_new(length);
  for (size_t i = 0; i < length; i++) cp_array_set(copy, i, cp_array_get(array, i));
  cp_array_set(copy, (size_t)index, element);
  return copy;
}

cp_value cp_std_array_reverse(cp_value array) {
  size_t length = cp_array_length(array);
  cp_value reversed = cp_array_new(length);
  for (size_t i = 0; i < length; i++)
    cp_array_set(reversed, length - 1 - i, cp_array_get(array, i));
  return reversed;
}
