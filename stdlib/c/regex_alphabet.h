/* The sets of a pattern, and its classes: characters that none of the sets tells apart. */
#ifndef CP_STD_REGEX_ALPHABET_H
#define CP_STD_REGEX_ALPHABET_H

#include "regex_program.h"

/* An assertion needs these two sets, so a pattern that has one starts with them. */
enum { CP_STD_SET_OF_LINE_FEED, CP_STD_SET_OF_WORD };

typedef struct cp_std_alphabet {
  cp_std_set *sets;
  size_t set_count;
  bool has_assertions;
  uint32_t *starts, *classes; /* of each stretch of characters between two bounds of any set */
  size_t stretch_count;
  uint32_t *examples; /* a character of each class */
  uint32_t class_count;
  /* The class of each ASCII byte. Two numbers follow the classes: one for the end of the text, and
   * one that every other byte has, since it must be decoded. */
  uint32_t of_byte[256];
} cp_std_alphabet;

static inline void *cp_std_zeroed(size_t count, size_t size) {
  return memset(cp_reallocate(NULL, count * size), 0, count * size);
}

static inline uint32_t cp_std_class_of(const cp_std_alphabet *alphabet, uint32_t code) {
  if (code < 0x80) return alphabet->of_byte[code];
  size_t stretches = cp_std_bounds_up_to(alphabet->starts, alphabet->stretch_count, code);
  return alphabet->classes[stretches - 1];
}

static inline cp_std_side cp_std_side_of(const cp_std_alphabet *alphabet, uint32_t code) {
  if (!alphabet->has_assertions) return CP_STD_OTHER;
  if (cp_std_set_has(&alphabet->sets[CP_STD_SET_OF_LINE_FEED], code)) return CP_STD_LINE_FEED;
  return cp_std_set_has(&alphabet->sets[CP_STD_SET_OF_WORD], code) ? CP_STD_WORD : CP_STD_OTHER;
}

static inline cp_std_side cp_std_side_before(const cp_std_alphabet *alphabet, cp_text text,
                                             size_t at) {
  if (!alphabet->has_assertions) return CP_STD_OTHER;
  return at == 0 ? CP_STD_NOTHING : cp_std_side_of(alphabet, cp_std_decode_back(text.bytes, &at));
}

static inline cp_std_side cp_std_side_after(const cp_std_alphabet *alphabet, cp_text text,
                                            size_t at) {
  if (!alphabet->has_assertions) return CP_STD_OTHER;
  if (at == text.size) return CP_STD_NOTHING;
  return cp_std_side_of(alphabet, cp_std_decode(text.bytes, &at));
}

static inline cp_std_set cp_std_set_from(cp_value bounds) {
  cp_std_set set = {.count = cp_array_length(bounds)};
  set.bounds = cp_std_zeroed(set.count, sizeof *set.bounds);
  for (size_t i = 0; i < set.count; i++)
    set.bounds[i] = (uint32_t)cp_to_int(cp_array_get(bounds, i));
  for (size_t i = 0; i < set.count; i += 2)
    for (uint32_t code = set.bounds[i]; code < set.bounds[i + 1] && code < 0x80; code++)
      set.ascii[code / 64] |= (uint64_t)1 << code % 64;
  return set;
}

static inline int cp_std_ascending(const void *a, const void *b) {
  return (int)*(const uint32_t *)a - (int)*(const uint32_t *)b;
}

static inline void cp_std_find_stretches(cp_std_alphabet *alphabet) {
  cp_std_builder all = {0};
  cp_std_append(&all, &(uint32_t){0}, sizeof(uint32_t));
  for (const cp_std_set *set = alphabet->sets; set < alphabet->sets + alphabet->set_count; set++)
    cp_std_append(&all, set->bounds, set->count * sizeof *set->bounds);
  uint32_t *starts = alphabet->starts = (uint32_t *)(void *)all.bytes;
  qsort(starts, all.size / sizeof *starts, sizeof *starts, cp_std_ascending);
  for (size_t i = 0; i < all.size / sizeof *starts; i++)
    if (i == 0 || starts[i] != starts[i - 1]) starts[alphabet->stretch_count++] = starts[i];
}

/* Each set in turn splits the classes that it cuts across. A class is named by its first stretch
 * until all are known. */
static inline void cp_std_find_classes(cp_std_alphabet *alphabet) {
  size_t count = alphabet->stretch_count;
  uint32_t *classes = alphabet->classes = cp_std_zeroed(count, sizeof *classes);
  uint32_t *renamed = cp_std_zeroed(2 * count, sizeof *renamed);
  for (const cp_std_set *set = alphabet->sets; set < alphabet->sets + alphabet->set_count; set++) {
    memset(renamed, 0xFF, 2 * count * sizeof *renamed);
    for (size_t i = 0, passed = 0; i < count; i++) {
      passed += passed < set->count && set->bounds[passed] == alphabet->starts[i];
      uint32_t *name = &renamed[2 * classes[i] + passed % 2];
      classes[i] = *name = *name == UINT32_MAX ? (uint32_t)i : *name;
    }
  }
  alphabet->examples = renamed;
  for (size_t i = 0; i < count; i++) {
    bool is_first = classes[i] == i;
    if (is_first) alphabet->examples[alphabet->class_count] = alphabet->starts[i];
    classes[i] = is_first ? alphabet->class_count++ : classes[classes[i]];
  }
}

static inline void cp_std_make_alphabet(cp_std_alphabet *alphabet, cp_value sets) {
  alphabet->set_count = cp_array_length(sets);
  alphabet->sets = cp_std_zeroed(alphabet->set_count, sizeof *alphabet->sets);
  for (size_t i = 0; i < alphabet->set_count; i++)
    alphabet->sets[i] = cp_std_set_from(cp_array_get(sets, i));
  cp_std_find_stretches(alphabet);
  cp_std_find_classes(alphabet);
  for (uint32_t byte = 0; byte < 256; byte++) {
    size_t stretch = cp_std_bounds_up_to(alphabet->starts, alphabet->stretch_count, byte) - 1;
    alphabet->of_byte[byte] = byte < 0x80 ? alphabet->classes[stretch] : alphabet->class_count + 1;
  }
}

static inline void cp_std_free_alphabet(cp_std_alphabet *alphabet) {
  for (size_t i = 0; i < alphabet->set_count; i++) cp_free(alphabet->sets[i].bounds);
  cp_free(alphabet->sets), cp_free(alphabet->starts);
  cp_free(alphabet->classes), cp_free(alphabet->examples);
}

#endif
