/* The copying collector, after Cheney. A minor collection moves what is alive in the nursery to the
 * old half; a major one moves everything to the spare half. A pointer to an evaluated thunk is
 * replaced by the result, and one to a selector by its field if that can be reached.
 *
 * Copied objects are scanned as one run of words, headers included: raw objects are kept apart, and
 * a header is either even, like an integer, or far smaller than any address in the heap. */
#include "cp_private.h"

/* Every object is copied as if it had this many words, which saves most of them a loop. */
#define CP_BLIND_WORDS 6

typedef struct cp_copier {
  uintptr_t from, from_bytes; /* the addresses being emptied */
  cp_value *values, *raw;     /* where the next objects go */
  bool major;
} cp_copier;

cp_value *cp_unscanned_old;

CP_ALWAYS_INLINE cp_value *cp_copy_raw(cp_copier *copier, const cp_value *object, size_t size) {
  cp_value *copy = copier->raw -= size + 1;
  if (size > 3) {
    memcpy(copy, object, 8 * (size + 1));
  } else {
    memcpy(copy, object, 16);
    memcpy(copy + size - 1, object + size - 1, 16);
  }
  return copy;
}

CP_ALWAYS_INLINE cp_value *cp_copy_values(cp_copier *copier, const cp_value *object, size_t size) {
  cp_value *copy = copier->values;
  copier->values += size + 1;
  memcpy(copy, object, 8 * CP_BLIND_WORDS);
  for (size_t i = CP_BLIND_WORDS; i <= size; i += 2) memcpy(copy + i, object + i, 16);
  return copy;
}

/* Updates a word to the new place of the object that it points to, if it points to one. */
CP_ALWAYS_INLINE void cp_visit(cp_copier *copier, cp_value *slot) {
  bool may_bypass = true;
  for (cp_value value = *slot; CP_IS_POINTER(value);) {
    if ((uintptr_t)value - copier->from >= copier->from_bytes) {
      if (copier->major && (uintptr_t)value >= cp_large_objects.lowest) cp_mark_if_large(value);
      return;
    }
    cp_value tag = value & 3, *object = (cp_value *)(value - tag), header = object[0];
    if (header == CP_EVALUATED) {
      *slot = value = object[1];
      continue;
    }
    if (CP_IS_FORWARDED(header)) {
      *slot = header - CP_FORWARDED + tag;
      return;
    }
    if (CP_IS_SELECTOR(header) && may_bypass) {
      may_bypass = false;
      *slot = value = cp_bypass(value);
      continue;
    }
    bool is_raw = header & 1 && CP_IS_RAW(CP_KIND_OF(header));
    cp_value *copy = is_raw ? cp_copy_raw(copier, object, (size_t)header >> 8)
                            : cp_copy_values(copier, object, cp_size_of(header));
    object[0] = (cp_value)copy + CP_FORWARDED;
    *slot = (cp_value)copy + tag;
    return;
  }
}

CP_ALWAYS_INLINE void cp_visit_stack(cp_copier *copier, cp_value *sp) {
  for (cp_value *base = (cp_value *)(void *)cp_memory.stack; sp > base;) {
    sp--;
    if (!CP_IS_MARK(*sp)) cp_visit(copier, sp);
    else if (!(*sp & CP_PASSED)) *sp |= CP_PASSED;
    else if (!copier->major) return;
  }
}

/* Copies all that the roots reach into `to`, whose words from `scan` on count as roots too. */
CP_ALWAYS_INLINE void cp_copy_reachable(cp_copier copier, cp_space *to, cp_value *scan,
                                        const cp_list *slots, cp_value *sp) {
  copier.values = to->values;
  copier.raw = to->raw;
  cp_visit_stack(&copier, sp);
  for (size_t i = 0; i < slots->count; i++) cp_visit(&copier, (cp_value *)slots->items[i]);
  for (;;) {
    for (; scan < copier.values; scan++) cp_visit(&copier, scan);
    cp_large *large = cp_large_objects.unscanned;
    if (!large) break;
    cp_large_objects.unscanned = large->next_unscanned;
    for (size_t i = 1; i <= large->size; i++) cp_visit(&copier, &large->words[i]);
  }
  cp_unscanned_old = to->values = copier.values;
  to->raw = copier.raw;
  cp_remembered.count = 0;
}

static cp_value cp_handle_after_major(cp_value handle) {
  cp_value header = CP_WORDS(handle)[0];
  return CP_IS_FORWARDED(header) ? CP_OBJECT(header - CP_FORWARDED) : 0;
}

static cp_value cp_handle_after_minor(cp_value handle) {
  return CP_IS_YOUNG(handle) ? cp_handle_after_major(handle) : handle;
}

void cp_collect_minor(cp_value *sp) {
  cp_copier copier = {.from = (uintptr_t)cp_nursery, .from_bytes = cp_nursery_bytes};
  cp_value *scan = cp_unscanned_old ? cp_unscanned_old : cp_memory.old.start;
  cp_copy_reachable(copier, &cp_memory.old, scan, &cp_remembered, sp);
  cp_sweep_handles(false, cp_handle_after_minor);
}

void cp_collect_major(cp_value *sp) {
  cp_space from = cp_memory.old;
  cp_copier copier = {
      .from = cp_min((uintptr_t)from.start, (uintptr_t)cp_nursery),
      .from_bytes = 8 * (size_t)(from.end - from.start) + cp_nursery_bytes,
      .major = true,
  };
  cp_memory.old = cp_memory.spare;
  cp_memory.spare = from;
  cp_large_objects.unscanned = NULL;
  cp_copy_reachable(copier, &cp_memory.old, cp_memory.old.start, &cp_static_roots, sp);
  cp_sweep_handles(true, cp_handle_after_major);
  cp_sweep_large();
}
