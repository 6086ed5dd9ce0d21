/* The search of std.regex. An automaton finds where the first match ends, one for the reversed
 * pattern finds where it starts, and only then are its groups looked for. */
#include "regex_automaton.h"
#include "regex_groups.h"
#include "unicode_properties.h"

/* A search that reads no further than this past its match leaves no doomed threads to the next. */
#define CP_STD_SHORT_OVERSHOOT 32

typedef struct cp_std_regex {
  cp_std_alphabet alphabet;
  cp_std_closure closure;
  cp_std_automaton forwards, backwards;
  cp_std_grouper grouper;
  cp_std_builder prefix; /* what every match starts with */
} cp_std_regex;

/* Making */

static cp_std_program cp_std_program_from(cp_value numbers, cp_std_alphabet *alphabet) {
  cp_std_program program = {.length = cp_array_length(numbers) / 3, .round_counts = 1};
  program.code = cp_std_zeroed(program.length, sizeof *program.code);
  for (size_t i = 0, depth = 1; i < program.length; i++) {
    cp_std_operation operation = (cp_std_operation)cp_to_int(cp_array_get(numbers, 3 * i));
    int32_t first = (int32_t)cp_to_int(cp_array_get(numbers, 3 * i + 1));
    int32_t second = (int32_t)cp_to_int(cp_array_get(numbers, 3 * i + 2));
    program.code[i] = (cp_std_instruction){operation, first, second};
    alphabet->has_assertions |= operation == CP_STD_ASSERT;
    depth += operation == CP_STD_ENTER, depth -= operation == CP_STD_LEAVE;
    if (depth > program.round_counts) program.round_counts = depth;
  }
  return program;
}

/* Every match goes through the instructions before the first fork. */
static void cp_std_find_prefix(cp_std_regex *regex) {
  for (const cp_std_instruction *next = regex->forwards.program.code;; next++) {
    if (next->operation == CP_STD_ASSERT) {
      regex->forwards.is_anchored |= next->first == CP_STD_TEXT_START;
    } else if (next->operation == CP_STD_TAKE) {
      const cp_std_set *set = &regex->alphabet.sets[next->first];
      if (set->count != 2 || set->bounds[1] != set->bounds[0] + 1) break;
      cp_std_append_character(&regex->prefix, set->bounds[0]);
    } else if (next->operation != CP_STD_SAVE) {
      break;
    }
  }
  regex->forwards.has_prefix = regex->prefix.size > 0 && !regex->forwards.is_anchored;
}

static void cp_std_release_regex(void *pointer) {
  cp_std_regex *regex = pointer;
  cp_std_free_alphabet(&regex->alphabet);
  cp_std_free_automaton(&regex->forwards);
  cp_std_free_automaton(&regex->backwards);
  cp_std_free_grouper(&regex->grouper);
  cp_free(regex->closure.tasks.bytes), cp_free(regex->closure.visits);
  cp_free(regex->prefix.bytes), cp_free(regex);
}

static void cp_std_start_automaton(cp_std_automaton *automaton, cp_value numbers,
                                   cp_std_regex *regex) {
  automaton->program = cp_std_program_from(numbers, &regex->alphabet);
  automaton->alphabet = &regex->alphabet;
  automaton->closure = &regex->closure;
  automaton->after_match = CP_STD_UNKNOWN;
  cp_std_forget_states(automaton);
}

/* An instruction is three numbers, and the two programs have the same ones in another order. */
cp_value cp_std_regex_make(cp_value sets, cp_value forwards, cp_value backwards, int64_t groups) {
  cp_std_regex *regex = cp_std_zeroed(1, sizeof *regex);
  cp_std_make_alphabet(&regex->alphabet, sets);
  cp_std_start_automaton(&regex->forwards, forwards, regex);
  cp_std_start_automaton(&regex->backwards, backwards, regex);
  regex->backwards.is_backwards = regex->backwards.is_anchored = true;
  cp_std_find_prefix(regex);
  const cp_std_program *program = &regex->forwards.program;
  regex->closure.visit_count = program->length * program->round_counts;
  regex->closure.visits = cp_std_zeroed(regex->closure.visit_count, sizeof(uint32_t));
  regex->grouper = (cp_std_grouper){.program = program,
                                    .alphabet = &regex->alphabet,
                                    .closure = &regex->closure,
                                    .slots = cp_std_zeroed(2 * (size_t)groups, sizeof(int64_t)),
                                    .slot_count = 2 * (size_t)groups};
  return cp_handle_new(regex, cp_std_release_regex);
}

/* Searching */

/* Where the first match from `from` on ends, or -1. With `any`, where some match does. */
static int64_t cp_std_find_end(cp_std_regex *regex, cp_text text, size_t from, bool bars_empty,
                               bool any) {
  cp_std_automaton *automaton = &regex->forwards;
  const cp_std_alphabet *alphabet = &regex->alphabet;
  const unsigned char *bytes = (const unsigned char *)text.bytes;
  int64_t end = -1;
  size_t at = from;
  bool inherits = automaton->doomed.size > 0, had_doomed = inherits;
  uint32_t state = cp_std_initial(automaton, cp_std_side_before(alphabet, text, at), bars_empty);
  for (;;) {
    if (!inherits && state & CP_STD_IDLE) {
      int64_t found = cp_std_search((cp_text){regex->prefix.bytes, regex->prefix.size}, at, text);
      if (found < 0) break;
      at = (size_t)found;
      state = cp_std_initial(automaton, cp_std_side_before(alphabet, text, at), false);
    }
    const uint32_t *words = cp_std_words(automaton);
    size_t plain = state & ~CP_STD_MARKS;
    for (size_t stop = inherits ? at : text.size; at < stop; at++) {
      uint32_t target = (words + alphabet->of_byte[bytes[at]])[plain];
      if (target & CP_STD_MARKS) break;
      plain = target;
    }
    size_t next = at;
    uint32_t class = at == text.size ? alphabet->class_count
                                     : cp_std_class_of(alphabet, cp_std_decode(text.bytes, &next));
    state = cp_std_step(automaton, (uint32_t)plain, class);
    if (inherits) state = cp_std_with_doomed(automaton, state), inherits = false;
    if (state & CP_STD_MATCHED) end = (int64_t)at, automaton->after_match = state;
    if (at == text.size || state & CP_STD_DEAD || (any && end >= 0)) break;
    at = next;
  }
  if (had_doomed || (int64_t)at - end > CP_STD_SHORT_OVERSHOOT) cp_std_note_doomed(automaton);
  else automaton->doomed.size = 0, automaton->after_match = CP_STD_UNKNOWN;
  return end;
}

/* The least offset, not before `from`, at which a match that ends at `end` starts. */
static size_t cp_std_find_start(cp_std_regex *regex, cp_text text, size_t from, size_t end) {
  cp_std_automaton *automaton = &regex->backwards;
  const cp_std_alphabet *alphabet = &regex->alphabet;
  uint32_t state = cp_std_initial(automaton, cp_std_side_after(alphabet, text, end), false);
  for (size_t at = end, next = end, start = end;; at = next) {
    uint32_t class = at == 0 ? alphabet->class_count
                             : cp_std_class_of(alphabet, cp_std_decode_back(text.bytes, &next));
    state = cp_std_step(automaton, state, class);
    if (state & CP_STD_MATCHED) start = at;
    if (at == from || state & CP_STD_DEAD) return start;
  }
}

bool cp_std_regex_matches(cp_value handle, cp_value string) {
  cp_std_regex *regex = cp_handle_pointer(handle);
  regex->forwards.doomed.size = 0;
  return cp_std_find_end(regex, cp_string_text(string), 0, false, true) >= 0;
}

/* Where a search stands between two calls. Its doomed threads follow these numbers. */
enum { CP_STD_OFFSET, CP_STD_INDEX, CP_STD_BARS_EMPTY, CP_STD_PROGRESS_FIELDS };

static cp_value cp_std_array_of(const int64_t *first, size_t count, size_t room) {
  cp_value array = cp_array_new(count + room);
  for (size_t i = 0; i < count; i++) cp_array_set(array, i, cp_from_int(first[i]));
  return array;
}

/* Up to `limit` matches, and then the progress for the next call, which is empty if there are no
 * more. A match is the indices of its start and end, their offsets, and those of its groups. */
cp_value cp_std_regex_search(int64_t limit, bool with_groups, cp_value progress, cp_value handle,
                             cp_value string) {
  cp_std_regex *regex = cp_handle_pointer(handle);
  cp_text text = cp_string_text(string);
  cp_std_builder *doomed = &regex->forwards.doomed, found = {0};
  int64_t now[CP_STD_PROGRESS_FIELDS] = {0}, end = 0;
  doomed->size = 0;
  for (size_t i = 0, length = cp_array_length(progress); i < length; i++) {
    int64_t number = cp_to_int(cp_array_get(progress, i));
    if (i < CP_STD_PROGRESS_FIELDS) now[i] = number;
    else cp_std_append(doomed, &(uint32_t){(uint32_t)number}, sizeof(uint32_t));
  }
  size_t slot_count = with_groups ? regex->grouper.slot_count : 0;
  for (; limit > 0; limit--) {
    size_t from = (size_t)now[CP_STD_OFFSET];
    if ((end = cp_std_find_end(regex, text, from, now[CP_STD_BARS_EMPTY], false)) < 0) break;
    size_t to = (size_t)end, start = cp_std_find_start(regex, text, from, to);
    size_t skipped = cp_std_count_characters(text.bytes + from, start - from);
    int64_t index = now[CP_STD_INDEX] + (int64_t)skipped;
    now[CP_STD_INDEX] = index + (int64_t)cp_std_count_characters(text.bytes + start, to - start);
    now[CP_STD_OFFSET] = end;
    now[CP_STD_BARS_EMPTY] = start == to;
    int64_t ends[] = {index, now[CP_STD_INDEX], (int64_t)start, end};
    cp_value match = cp_std_array_of(ends, 4, slot_count);
    if (slot_count > 0) cp_std_find_groups(&regex->grouper, text, start, to);
    for (size_t i = 0; i < slot_count; i++)
      cp_array_set(match, 4 + i, cp_from_int(regex->grouper.slots[i]));
    cp_std_append_value(&found, match);
  }
  size_t doomed_count = end < 0 ? 0 : doomed->size / sizeof(uint32_t);
  cp_value rest = cp_std_array_of(now, end < 0 ? 0 : CP_STD_PROGRESS_FIELDS, doomed_count);
  for (size_t i = 0; i < doomed_count; i++)
    cp_array_set(rest, CP_STD_PROGRESS_FIELDS + i,
                 cp_from_int(((uint32_t *)(void *)doomed->bytes)[i]));
  cp_std_append_value(&found, rest);
  return cp_std_finish_array(&found);
}

/* Unicode's properties */

/* Appends the bounds of the characters whose value has that name, or that letter as its first. */
static void cp_std_append_bounds(cp_std_builder *bounds, const char *wanted, const uint32_t *runs,
                                 size_t count, const char *const *names) {
  bool was_inside = false;
  for (size_t i = 0; i < count; i++) {
    const char *name = names[runs[i] & 0xFF];
    bool is_kind = names == cp_std_category_names && wanted[0] == name[0] && !wanted[1];
    bool is_inside = *name && (is_kind || strcmp(name, wanted) == 0);
    if (is_inside != was_inside) cp_std_append_value(bounds, cp_from_int(runs[i] >> 8));
    was_inside = is_inside;
  }
}

/* The bounds of a general category or a script. There are none if it is unknown. */
cp_value cp_std_regex_property(cp_value string) {
  const char *name = cp_string_bytes(string);
  cp_std_builder bounds = {0};
  if (*name && strlen(name) == cp_string_size(string)) {
    cp_std_append_bounds(&bounds, name, cp_std_category_runs,
                         sizeof cp_std_category_runs / sizeof(uint32_t), cp_std_category_names);
    cp_std_append_bounds(&bounds, name, cp_std_script_runs,
                         sizeof cp_std_script_runs / sizeof(uint32_t), cp_std_script_names);
  }
  return cp_std_finish_array(&bounds);
}
