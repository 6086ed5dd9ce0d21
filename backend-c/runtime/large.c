/* Objects too large to be worth copying. Each has its own mapping, which a major collection marks
 * or frees. */
#include "cp_private.h"

struct cp_large_objects cp_large_objects = {.lowest = UINTPTR_MAX};

static void cp_scan_later(cp_large *object) {
  if (CP_IS_RAW(CP_KIND_OF(object->words[0]))) return;
  object->next_unscanned = cp_large_objects.unscanned;
  cp_large_objects.unscanned = object;
}

cp_value cp_allocate_large(int kind, size_t size) {
  size_t usable = cp_memory.budget / 4 * 3;
  size_t used = cp_large_objects.bytes + cp_space_used(&cp_memory.old) + cp_memory.foreign;
  if (size > (usable - cp_min(usable, used)) / 8) cp_fail_memory();
  size_t bytes = sizeof(cp_large) + 8 * (size + 1);
  /* Systems align a mapping for huge pages only if it is made of whole ones. */
  bool is_huge = bytes > 2 * CP_HUGE_PAGE;
  if (is_huge) bytes += -bytes % CP_HUGE_PAGE;
  cp_large *object = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (object == MAP_FAILED) cp_fail_memory();
  if (is_huge) cp_prefer_huge_pages(object, bytes);

  object->next = cp_large_objects.all;
  object->size = size;
  object->mapped_bytes = bytes;
  object->words[0] = CP_HEADER(kind, CP_LARGE);
  cp_large_objects.all = object;
  cp_large_objects.bytes += bytes;
  cp_large_objects.lowest = cp_min(cp_large_objects.lowest, (uintptr_t)object);
  cp_scan_later(object);
  return CP_OBJECT(object->words);
}

void cp_mark_if_large(cp_value pointer) {
  if (CP_IS_THUNK(pointer) || (CP_WORDS(pointer)[0] & ~0xF8) != CP_HEADER(0, CP_LARGE)) return;
  cp_large *object = (cp_large *)((uintptr_t)CP_WORDS(pointer) - offsetof(cp_large, words));
  if (object->marked) return;
  object->marked = true;
  cp_scan_later(object);
}

void cp_sweep_large(void) {
  for (cp_large **link = &cp_large_objects.all; *link;) {
    cp_large *object = *link;
    if (object->marked) {
      object->marked = false;
      link = &object->next;
    } else {
      *link = object->next;
      cp_large_objects.bytes -= object->mapped_bytes;
      munmap(object, object->mapped_bytes);
    }
  }
}
