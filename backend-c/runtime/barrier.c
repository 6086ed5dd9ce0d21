/* The write barrier: records the places outside the nursery that point into it. */
#include "cp_private.h"

cp_list cp_remembered;
cp_list cp_static_roots;

static bool cp_is_young_pointer(cp_value value) {
  return CP_IS_POINTER(value) && CP_IS_YOUNG(value);
}

static int cp_compare_words(const void *a, const void *b) {
  cp_value left = *(const cp_value *)a, right = *(const cp_value *)b;
  return (left > right) - (left < right);
}

void cp_remove_repeats(cp_list *list) {
  if (list->count == 0) return;
  qsort(list->items, list->count, sizeof *list->items, cp_compare_words);
  size_t kept = 1;
  for (size_t i = 1; i < list->count; i++)
    if (list->items[i] != list->items[kept - 1]) list->items[kept++] = list->items[i];
  list->count = kept;
}

/* A loop can store in one slot for ever without allocating, so a long list is rid of its repeats
 * before it grows. Most lists have none, and are emptied by the collection that this asks for. */
static __attribute__((noinline)) void cp_make_room_to_remember(void) {
  cp_list *list = &cp_remembered;
  if (list->count >= 256 * CP_KB) cp_request_collection(false);
  if (list->count >= 512 * CP_KB) cp_remove_repeats(list);
  if (list->count >= list->capacity / 2) cp_list_grow(list);
}

static inline void cp_remember(cp_value *slot) {
  if (CP_UNLIKELY(cp_remembered.count == cp_remembered.capacity)) cp_make_room_to_remember();
  cp_remembered.items[cp_remembered.count++] = (cp_value)slot;
}

void cp_remember_thunk(cp_value thunk) {
  cp_value *slot = &CP_THUNK_SLOT(thunk, 0);
  uintptr_t start = (uintptr_t)cp_memory.old.start;
  if (CP_UNLIKELY((uintptr_t)slot - start >= (uintptr_t)cp_memory.old.end - start))
    cp_list_push(&cp_static_roots, (cp_value)slot);
  if (CP_IS_YOUNG(*slot)) cp_remember(slot);
}

void cp_store_old(cp_value *slot, cp_value value) {
  /* A slot that holds a young value is remembered already. */
  if (CP_IS_YOUNG(value) && !cp_is_young_pointer(*slot)) cp_remember(slot);
  *slot = value;
}
