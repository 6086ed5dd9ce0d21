/* std.buffer. A buffer is two slots: its length, and the slots that hold its elements. */
#include "common.h"

enum { CP_STD_BUFFER_LENGTH, CP_STD_BUFFER_ELEMENTS, CP_STD_BUFFER_FIELDS };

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
  cp_value elements = cp_slots_new(capacity);
  for (size_t i = 0; i < length; i++) cp_slots_set(elements, i, old[i]);
  cp_slots_set(buffer, CP_STD_BUFFER_ELEMENTS, elements);
}

cp_value cp_std_buffer_create(void) { return cp_std_buffer_with(0, cp_slots_new(4)); }

cp_value cp_std_buffer_from_array(cp_value array) {
  size_t length = cp_array_length(array);
  cp_value elements = cp_slots_new(length);
  for (size_t i = 0; i < length; i++) cp_slots_set(elements, i, cp_array_get(array, i));
  return cp_std_buffer_with(length, elements);
}

cp_value cp_std_buffer_filled(int64_t count, cp_value element) {
  size_t length = cp_std_clamp(count, SIZE_MAX);
  cp_value elements = cp_slots_new(length);
  for (size_t i = 0; i < length; i++) cp_slots_set(elements, i, element);
  return cp_std_buffer_with(length, elements);
}

cp_value cp_std_buffer_to_array(cp_value buffer) {
  const cp_value *fields = cp_slots_values(buffer);
  const cp_value *elements = cp_slots_values(fields[CP_STD_BUFFER_ELEMENTS]);
  size_t length = cp_std_buffer_used(fields);
  cp_value array = cp_array_new(length);
  for (size_t i = 0; i < length; i++) cp_array_set(array, i, elements[i]);
  return array;
}

int64_t cp_std_buffer_length(cp_value buffer) {
  return (int64_t)cp_std_buffer_used(cp_slots_values(buffer));
}

cp_value cp_std_buffer_at(int64_t index, cp_value buffer) {
  const cp_value *fields = cp_slots_values(buffer);
  cp_std_check_index(index, cp_std_buffer_used(fields), "a buffer");
  return cp_slots_values(fields[CP_STD_BUFFER_ELEMENTS])[index];
}

void cp_std_buffer_set(int64_t index, cp_value element, cp_value buffer) {
  const cp_value *fields = cp_slots_values(buffer);
  cp_std_check_index(index, cp_std_buffer_used(fields), "a buffer");
  cp_slots_set(fields[CP_STD_BUFFER_ELEMENTS], (size_t)index, element);
}

void cp_std_buffer_push(cp_value element, cp_value buffer) {
  const cp_value *fields = cp_slots_values(buffer);
  size_t length = cp_std_buffer_used(fields);
  if (length == cp_slots_count(fields[CP_STD_BUFFER_ELEMENTS]))
    cp_std_buffer_resize(buffer, length, 2 * length + 4);
  cp_slots_set(fields[CP_STD_BUFFER_ELEMENTS], length, element);
  cp_slots_set(buffer, CP_STD_BUFFER_LENGTH, cp_from_int((int64_t)length + 1));
}

void cp_std_buffer_truncate(int64_t count, cp_value buffer) {
  const cp_value *fields = cp_slots_values(buffer);
  cp_value elements = fields[CP_STD_BUFFER_ELEMENTS];
  size_t length = cp_std_buffer_used(fields), kept = cp_std_clamp(count, length);
  if (cp_slots_count(elements) > 4 * kept + 64) cp_std_buffer_resize(buffer, kept, 2 * kept + 4);
  else
    for (size_t i = kept; i < length; i++) cp_slots_set(elements, i, cp_from_int(0));
  cp_slots_set(buffer, CP_STD_BUFFER_LENGTH, cp_from_int((int64_t)kept));
}
