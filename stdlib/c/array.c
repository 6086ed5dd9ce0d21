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
  cp_value *elements, array = cp_array_start(length, &elements);
  for (size_t i = 0; i < length; i++) elements[i] = element;
  return array;
}

cp_value cp_std_array_set(int64_t index, cp_value element, cp_value array) {
  size_t length = cp_array_length(array);
  cp_std_check_index(index, length, "an array");
  cp_value *elements, copy = cp_array_start(length, &elements);
  cp_array_read(array, elements);
  elements[index] = element;
  return copy;
}

cp_value cp_std_array_reverse(cp_value array) {
  size_t length = cp_array_length(array);
  cp_value *elements, reversed = cp_array_start(length, &elements);
  cp_array_read(array, elements);
  for (size_t i = 0; i < length / 2; i++) {
    cp_value first = elements[i];
    elements[i] = elements[length - 1 - i];
    elements[length - 1 - i] = first;
  }
  return reversed;
}
