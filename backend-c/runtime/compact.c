/* The major collection of a large heap, which needs no second copy of it: marks what is alive, and
 * slides that together in place, after Kermany and Petrank's "Compressor".
 *
 * Every word of a live object gets a bit. The new place of a word is then the number of bits before
 * its own, which a count for each 64 words makes quick to find, so one sweep both moves the words
 * and updates the pointers among them. Objects with values slide down, and raw ones up. */
#include "cp_private.h"

typedef struct cp_block {
  uint64_t live;
  cp_value *moved; /* where its first live word goes */
} cp_block;

/* The used words at one end of the old half. */
typedef struct cp_area {
  cp_value *start;
  size_t bytes;
  cp_block *blocks;
} cp_area;

static cp_area cp_values_area, cp_raw_area;
/* Pairs of addresses, between which lie slots that are still to be marked. */
static cp_list cp_unmarked;

static cp_area cp_new_area(cp_value *start, cp_value *end) {
  size_t words = (size_t)(end - start);
  cp_block *blocks = calloc(words / 64 + 1, sizeof *blocks);
  if (!blocks) cp_fail_memory();
  return (cp_area){start, 8 * words, blocks};
}

CP_ALWAYS_INLINE bool cp_is_in(const cp_area *area, cp_value pointer) {
  return (uintptr_t)pointer - (uintptr_t)area->start < area->bytes;
}

CP_ALWAYS_INLINE size_t cp_word_in(const cp_area *area, cp_value pointer) {
  return ((uintptr_t)pointer - (uintptr_t)area->start) / 8;
}

CP_ALWAYS_INLINE bool cp_is_live(const cp_area *area, size_t word) {
  return area->blocks[word / 64].live >> word % 64 & 1;
}

CP_ALWAYS_INLINE void cp_set_live(const cp_area *area, size_t word, size_t count) {
  cp_block *block = &area->blocks[word / 64];
  for (word %= 64; word + count >= 64; count -= 64 - word, word = 0)
    block++->live |= ~(uint64_t)0 << word;
  block->live |= (((uint64_t)1 << count) - 1) << word;
}

/* Marks the object that a slot points to. If it is newly marked and has values, gives how many. */
CP_ALWAYS_INLINE size_t cp_mark_object(const cp_area *values, cp_value *slot) {
  bool may_bypass = true;
  for (cp_value value = *slot; CP_IS_POINTER(value); value = *slot) {
    const cp_value *object = (cp_value *)(value & ~3);
    if (!cp_is_in(values, value)) {
      size_t word = cp_word_in(&cp_raw_area, value);
      if (!cp_is_in(&cp_raw_area, value)) {
        if ((uintptr_t)value >= cp_large_objects.lowest) cp_mark_if_large(value);
      } else if (!cp_is_live(&cp_raw_area, word)) {
        cp_set_live(&cp_raw_area, word, 1 + ((size_t)object[0] >> 8));
      }
      break;
    }
    size_t word = cp_word_in(values, value);
    if (cp_is_live(values, word)) break;
    if (object[0] == CP_EVALUATED) {
      *slot = object[1];
    } else if (CP_IS_SELECTOR(object[0]) && may_bypass) {
      *slot = cp_bypass(value);
      may_bypass = false;
    } else {
      size_t size = cp_size_of(object[0]);
      cp_set_live(values, word, 1 + size);
      return size;
    }
  }
  return 0;
}

/* Marks all that these slots reach, depth first, so a list needs no room to wait in. */
static void cp_mark(cp_value *slot, cp_value *end) {
  const cp_area values = cp_values_area;
  for (;;) {
    while (slot < end) {
      size_t size = cp_mark_object(&values, slot++);
      if (size == 0) continue;
      if (slot < end) {
        cp_list_push(&cp_unmarked, (cp_value)slot);
        cp_list_push(&cp_unmarked, (cp_value)end);
      }
      slot = (cp_value *)(slot[-1] & ~3) + 1;
      end = slot + size;
    }
    if (cp_unmarked.count == 0) return;
    end = (cp_value *)cp_unmarked.items[--cp_unmarked.count];
    slot = (cp_value *)cp_unmarked.items[--cp_unmarked.count];
  }
}

static void cp_mark_roots(cp_value *sp) {
  cp_mark((cp_value *)(void *)cp_memory.stack, sp);
  for (size_t i = 0; i < cp_static_roots.count; i++)
    cp_mark((cp_value *)cp_static_roots.items[i], (cp_value *)cp_static_roots.items[i] + 1);
  for (cp_large *large; (large = cp_large_objects.unscanned);) {
    cp_large_objects.unscanned = large->next_unscanned;
    cp_mark(large->words + 1, large->words + 1 + large->size);
  }
  free(cp_unmarked.items);
  cp_unmarked = (cp_list){NULL, 0, 0};
}

/* Without an instruction for it, the built-in function is a call. */
CP_ALWAYS_INLINE size_t cp_count_bits(uint64_t bits) {
  bits -= bits >> 1 & 0x5555555555555555;
  bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
  return ((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56;
}

/* Gives the live words their places from `start` on, and returns the end of them. */
static cp_value *cp_plan_area(const cp_area *area, cp_value *start) {
  for (size_t i = 0; i <= area->bytes / 512; i++) {
    area->blocks[i].moved = start;
    start += cp_count_bits(area->blocks[i].live);
  }
  return start;
}

CP_ALWAYS_INLINE cp_value cp_moved(const cp_area *values, cp_value value) {
  if (!CP_IS_POINTER(value)) return value;
  const cp_area *area = cp_is_in(values, value) ? values : &cp_raw_area;
  if (!cp_is_in(area, value)) return value;
  size_t word = cp_word_in(area, value);
  cp_block block = area->blocks[word / 64];
  size_t before = cp_count_bits(block.live & (((uint64_t)1 << word % 64) - 1));
  return (cp_value)(block.moved + before) + (value & 3);
}

static void cp_update_slots(cp_value *slot, cp_value *end) {
  for (; slot < end; slot++) *slot = cp_moved(&cp_values_area, *slot);
}

static void cp_update_roots(cp_value *sp) {
  cp_update_slots((cp_value *)(void *)cp_memory.stack, sp);
  cp_remove_repeats(&cp_static_roots);
  for (size_t i = 0; i < cp_static_roots.count; i++)
    cp_update_slots((cp_value *)cp_static_roots.items[i], (cp_value *)cp_static_roots.items[i] + 1);
  for (cp_large *large = cp_large_objects.all; large; large = large->next)
    if (!CP_IS_RAW(CP_KIND_OF(large->words[0])))
      cp_update_slots(large->words + 1, large->words + 1 + large->size);
}

static void cp_slide_values(void) {
  const cp_area area = cp_values_area;
  cp_value *to = area.start;
  for (size_t i = 0; i <= area.bytes / 512; i++) {
    const cp_value *from = area.start + 64 * i;
    for (uint64_t live = area.blocks[i].live; live; live >>= 1, from++)
      if (live & 1) *to++ = cp_moved(&area, *from);
  }
}

static void cp_slide_raw(cp_value *to) {
  const cp_area area = cp_raw_area;
  for (size_t i = area.bytes / 512 + 1; i-- > 0;) {
    const cp_value *from = area.start + 64 * i + 64;
    for (uint64_t live = area.blocks[i].live; from--, live; live <<= 1)
      if (live >> 63) *--to = *from;
  }
}

static cp_value cp_handle_if_marked(cp_value handle) {
  return cp_is_live(&cp_raw_area, cp_word_in(&cp_raw_area, handle)) ? handle : 0;
}

static cp_value cp_handle_after_sliding(cp_value handle) {
  return cp_moved(&cp_values_area, cp_handle_if_marked(handle));
}

void cp_compact(cp_value *sp, size_t least_gain) {
  cp_space *old = &cp_memory.old, slid = *old;
  cp_values_area = cp_new_area(old->start, old->values);
  cp_raw_area = cp_new_area(old->raw, old->end);
  cp_mark_roots(sp);
  cp_sweep_large();

  slid.values = cp_plan_area(&cp_values_area, old->start);
  slid.raw = old->end - (cp_plan_area(&cp_raw_area, old->raw) - old->raw);
  if (cp_space_used(old) - cp_space_used(&slid) < least_gain) {
    cp_sweep_handles(true, cp_handle_if_marked);
  } else {
    *old = slid;
    cp_plan_area(&cp_raw_area, old->raw);
    cp_sweep_handles(true, cp_handle_after_sliding);
    cp_update_roots(sp);
    cp_slide_values();
    cp_slide_raw(old->end);
    cp_unscanned_old = old->values;
  }
  free(cp_values_area.blocks);
  free(cp_raw_area.blocks);
}
