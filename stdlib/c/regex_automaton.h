/* A deterministic automaton for a program, built only as far as the text leads, as RE2's is.
 *
 * A state is a list of threads. For `ab|a`, the state after "a" holds the thread before `b` and
 * then the one that accepts. Assertions look at the next character, so a match is seen a step late:
 * on "x" that state goes to one that is marked as matched and has no threads.
 *
 * A search may read far past its match before the threads with priority fail, as `a*b|a` does on
 * "aaa…", and finding every match would then take quadratic time. So the next search starts with
 * those threads as doomed ones. They absorb any thread that comes to the same place, and the search
 * ends when only they are left. A stretch of text is then read again only with more of them. */
#ifndef CP_STD_REGEX_AUTOMATON_H
#define CP_STD_REGEX_AUTOMATON_H

#include "regex_alphabet.h"

/* When the states fill this many words, they are all forgotten. */
#define CP_STD_MOST_STATE_WORDS ((size_t)2 << 20)

/* A transition is the index of a state's first word, with these marks. */
#define CP_STD_MATCHED 0x80000000u /* a match ends before the character that led here */
#define CP_STD_DEAD 0x40000000u    /* no other match can follow */
#define CP_STD_IDLE 0x20000000u    /* no match has begun, and the search can skip to the prefix */
#define CP_STD_MARKS 0xE0000000u
#define CP_STD_UNKNOWN UINT32_MAX

/* A state is its transitions, one for each number of the alphabet, then this, then its threads. */
typedef struct cp_std_state {
  uint32_t side;       /* of the character that led here */
  uint32_t starts;     /* whether a match may begin here */
  uint32_t is_matched; /* as CP_STD_MATCHED */
  uint32_t bars_empty; /* whether a match must not end here */
  uint32_t count, doomed_count;
} cp_std_state;

typedef struct cp_std_automaton {
  cp_std_program program;
  const cp_std_alphabet *alphabet;
  cp_std_closure *closure;
  bool is_backwards; /* then it finds the longest match, whatever the priorities */
  bool is_anchored;  /* a match begins only where the search does */
  bool has_prefix;
  cp_std_builder words;
  uint32_t *index; /* a hash table of transitions to all the states, at most half full */
  size_t index_size, state_count, generation;
  uint32_t initial[CP_STD_SIDES][2];
  cp_std_builder draft; /* a state without its transitions, while it is made */
  /* The state that the latest match led to, until its threads are copied to `doomed`. */
  uint32_t after_match;
  cp_std_builder doomed;
} cp_std_automaton;

static inline uint32_t *cp_std_words(const cp_std_automaton *automaton) {
  return (uint32_t *)(void *)automaton->words.bytes;
}

static inline cp_std_state *cp_std_state_at(const cp_std_automaton *automaton, uint32_t target) {
  size_t transitions = automaton->alphabet->class_count + 2;
  return (cp_std_state *)(cp_std_words(automaton) + (target & ~CP_STD_MARKS) + transitions);
}

static inline size_t cp_std_size_of_state(const cp_std_state *state) {
  return sizeof *state + state->count * sizeof(uint32_t);
}

static inline void cp_std_note_doomed(cp_std_automaton *automaton) {
  if (automaton->after_match == CP_STD_UNKNOWN) return;
  const cp_std_state *state = cp_std_state_at(automaton, automaton->after_match);
  automaton->doomed.size = 0;
  cp_std_append(&automaton->doomed, state + 1, state->count * sizeof(uint32_t));
  automaton->after_match = CP_STD_UNKNOWN;
}

/* Where the index has the state, or would have it. */
static inline uint32_t *cp_std_look_up(const cp_std_automaton *automaton,
                                       const cp_std_state *state) {
  size_t size = cp_std_size_of_state(state);
  uint64_t hash = 0;
  for (size_t i = 0; i < size / sizeof(uint32_t); i++)
    hash = (hash + ((const uint32_t *)state)[i]) * 0x9E3779B97F4A7C15;
  for (size_t at = cp_std_scramble(hash);; at++) {
    uint32_t *entry = &automaton->index[at & (automaton->index_size - 1)];
    if (*entry == CP_STD_UNKNOWN) return entry;
    const cp_std_state *other = cp_std_state_at(automaton, *entry);
    if (other->count == state->count && memcmp(other, state, size) == 0) return entry;
  }
}

/* Gives the index a new size. */
static inline void cp_std_reindex(cp_std_automaton *automaton, size_t size) {
  uint32_t *old = automaton->index;
  size_t old_size = automaton->state_count > 0 ? automaton->index_size : 0;
  automaton->index = memset(cp_reallocate(NULL, size * sizeof *old), 0xFF, size * sizeof *old);
  automaton->index_size = size;
  for (size_t i = 0; i < old_size; i++)
    if (old[i] != CP_STD_UNKNOWN)
      *cp_std_look_up(automaton, cp_std_state_at(automaton, old[i])) = old[i];
  cp_free(old);
}

static inline void cp_std_forget_states(cp_std_automaton *automaton) {
  cp_std_note_doomed(automaton);
  automaton->words.size = automaton->state_count = 0;
  automaton->generation++;
  memset(automaton->initial, 0xFF, sizeof automaton->initial);
  cp_std_reindex(automaton, 16);
}

static inline void cp_std_begin_draft(cp_std_automaton *automaton) {
  automaton->draft.size = 0;
  cp_std_append(&automaton->draft, &(cp_std_state){0}, sizeof(cp_std_state));
}

static inline uint32_t cp_std_drafted(const cp_std_automaton *automaton) {
  return (uint32_t)((automaton->draft.size - sizeof(cp_std_state)) / sizeof(uint32_t));
}

/* The transition to the state with the draft's threads. It may forget all the other states. */
static inline uint32_t cp_std_finish_draft(cp_std_automaton *automaton, cp_std_state state) {
  state.count = cp_std_drafted(automaton);
  const cp_std_state *draft = memcpy(automaton->draft.bytes, &state, sizeof state);
  uint32_t known = *cp_std_look_up(automaton, draft);
  if (known != CP_STD_UNKNOWN) return known;
  if (automaton->words.size / sizeof(uint32_t) > CP_STD_MOST_STATE_WORDS)
    cp_std_forget_states(automaton);
  if (2 * automaton->state_count >= automaton->index_size)
    cp_std_reindex(automaton, 2 * automaton->index_size);

  uint32_t target = (uint32_t)(automaton->words.size / sizeof(uint32_t));
  if (state.is_matched) target |= CP_STD_MATCHED;
  if (!state.starts && state.count == state.doomed_count) target |= CP_STD_DEAD;
  if (state.starts && state.count == 0 && automaton->has_prefix) target |= CP_STD_IDLE;
  size_t transitions = (automaton->alphabet->class_count + 2) * sizeof(uint32_t);
  memset(cp_std_reserve(&automaton->words, transitions), 0xFF, transitions);
  automaton->words.size += transitions;
  cp_std_append(&automaton->words, draft, automaton->draft.size);
  automaton->state_count++;
  return *cp_std_look_up(automaton, draft) = target;
}

static inline uint32_t cp_std_initial(cp_std_automaton *automaton, cp_std_side side,
                                      bool bars_empty) {
  if (automaton->initial[side][bars_empty] == CP_STD_UNKNOWN) {
    cp_std_begin_draft(automaton);
    cp_std_state state = {.side = side, .starts = true, .bars_empty = bars_empty};
    uint32_t target = cp_std_finish_draft(automaton, state);
    automaton->initial[side][bars_empty] = target;
  }
  return automaton->initial[side][bars_empty];
}

static __attribute__((noinline)) uint32_t cp_std_work_out(cp_std_automaton *automaton,
                                                          uint32_t from, uint32_t class) {
  const cp_std_alphabet *alphabet = automaton->alphabet;
  const cp_std_state *state = cp_std_state_at(automaton, from);
  bool is_end = class == alphabet->class_count, is_backwards = automaton->is_backwards;
  uint32_t code = is_end ? 0 : alphabet->examples[class];
  cp_std_state next = {.side = is_end ? CP_STD_NOTHING : cp_std_side_of(alphabet, code)};
  cp_std_closure *closure = automaton->closure;
  cp_std_begin_closure(closure, &automaton->program, is_backwards ? next.side : state->side,
                       is_backwards ? state->side : next.side);
  cp_std_begin_draft(automaton);
  bool is_decided = false;
  for (uint32_t i = 0; i < state->count + state->starts && !is_decided; i++) {
    cp_std_add_thread(closure, i < state->count ? ((const uint32_t *)(state + 1))[i] : 0);
    for (int32_t place; !is_decided && (place = cp_std_next_thread(closure)) >= 0;) {
      const cp_std_instruction *ready = &automaton->program.code[place];
      if (ready->operation == CP_STD_ACCEPT) next.is_matched = !state->bars_empty;
      else if (!is_end && cp_std_set_has(&alphabet->sets[ready->first], code))
        cp_std_append(&automaton->draft, &(uint32_t){(uint32_t)place + 1}, sizeof(uint32_t));
      is_decided = next.is_matched && !is_backwards;
    }
    if (i < state->doomed_count) next.doomed_count = cp_std_drafted(automaton);
  }
  next.starts = state->starts && !next.is_matched && !automaton->is_anchored;
  size_t generation = automaton->generation;
  uint32_t target = cp_std_finish_draft(automaton, next);
  if (generation == automaton->generation)
    cp_std_words(automaton)[(from & ~CP_STD_MARKS) + class] = target;
  return target;
}

static inline uint32_t cp_std_step(cp_std_automaton *automaton, uint32_t from, uint32_t class) {
  uint32_t target = cp_std_words(automaton)[(from & ~CP_STD_MARKS) + class];
  return target != CP_STD_UNKNOWN ? target : cp_std_work_out(automaton, from, class);
}

/* The same state, with the doomed threads before its own. */
static inline uint32_t cp_std_with_doomed(cp_std_automaton *automaton, uint32_t target) {
  const cp_std_state *own = cp_std_state_at(automaton, target);
  cp_std_state state = *own;
  cp_std_begin_draft(automaton);
  cp_std_append(&automaton->draft, automaton->doomed.bytes, automaton->doomed.size);
  state.doomed_count = cp_std_drafted(automaton);
  cp_std_append(&automaton->draft, own + 1, own->count * sizeof(uint32_t));
  automaton->doomed.size = 0;
  return cp_std_finish_draft(automaton, state);
}

static inline void cp_std_free_automaton(cp_std_automaton *automaton) {
  cp_free(automaton->program.code), cp_free(automaton->words.bytes), cp_free(automaton->index);
  cp_free(automaton->draft.bytes), cp_free(automaton->doomed.bytes);
}

#endif
