/* Finds the groups of a match whose start and end are known.
 *
 * A short match is retraced by backtracking, which remembers each fork that it has tried at each
 * offset. For a long one that would take too much memory, so all the threads move in step, each
 * with its own slots, as in Pike's machine. */
#ifndef CP_STD_REGEX_GROUPS_H
#define CP_STD_REGEX_GROUPS_H

#include "regex_alphabet.h"

#define CP_STD_MOST_TRIED_BITS ((size_t)1 << 20)

typedef struct cp_std_grouper {
  const cp_std_program *program;
  const cp_std_alphabet *alphabet;
  cp_std_closure *closure;
  int64_t *slots; /* the start and the end of each group, or -1 */
  size_t slot_count;
  cp_std_builder tried;
  cp_std_builder threads, next_threads; /* each is its place and then its slots */
} cp_std_grouper;

/* False only if a thread there must fail at this character, which is -1 at the match's end. */
static inline bool cp_std_may_go_on(const cp_std_instruction *next, const cp_std_alphabet *alphabet,
                                    int64_t code) {
  while (next->operation == CP_STD_SAVE) next++;
  if (next->operation == CP_STD_ACCEPT) return code < 0;
  if (next->operation != CP_STD_TAKE) return true;
  return code >= 0 && cp_std_set_has(&alphabet->sets[next->first], (uint32_t)code);
}

static inline void cp_std_backtrack(cp_std_grouper *grouper, cp_text text, size_t from, size_t to) {
  const cp_std_program *program = grouper->program;
  const cp_std_alphabet *alphabet = grouper->alphabet;
  cp_std_closure *closure = grouper->closure;
  size_t size = (to - from + 1) * program->length * program->round_counts / 8 + 1;
  unsigned char *tried = memset(cp_std_reserve(&grouper->tried, size), 0, size);
  closure->tasks.size = 0;
  cp_std_task thread = {0, 0, (int64_t)from};
  bool is_alive = true;
  while (is_alive || cp_std_pop_task(&closure->tasks, grouper->slots, &thread)) {
    const cp_std_instruction *next = &program->code[thread.place];
    size_t at = (size_t)thread.offset;
    if (next->operation == CP_STD_TAKE) {
      is_alive =
          at < to && cp_std_set_has(&alphabet->sets[next->first], cp_std_decode(text.bytes, &at));
      thread = (cp_std_task){thread.place + 1, 0, (int64_t)at};
      continue;
    }
    if (next->operation == CP_STD_ACCEPT && at == to) return;
    is_alive = true;
    if (next->operation == CP_STD_FORK) {
      size_t place = (at - from) * program->length + (size_t)thread.place;
      size_t key = place * program->round_counts + (size_t)thread.rounds;
      is_alive = !(tried[key / 8] >> key % 8 & 1);
      tried[key / 8] |= (unsigned char)(1 << key % 8);
      int64_t code = at < to ? (int64_t)cp_std_decode(text.bytes, &at) : -1;
      /* Most forks leave no real choice, and so nothing to come back to. */
      if (!cp_std_may_go_on(next + next->second, alphabet, code)) {
        thread.place += next->first;
        continue;
      }
    } else if (next->operation == CP_STD_ASSERT) {
      closure->before = cp_std_side_before(alphabet, text, at);
      closure->after = cp_std_side_after(alphabet, text, at);
    }
    is_alive = is_alive && cp_std_follow(next, &thread, closure);
  }
}

static inline void cp_std_keep_thread(cp_std_grouper *grouper, int64_t place) {
  cp_std_append(&grouper->next_threads, &place, sizeof place);
  cp_std_append(&grouper->next_threads, grouper->slots, grouper->slot_count * sizeof(int64_t));
}

static inline void cp_std_move_in_step(cp_std_grouper *grouper, cp_text text, size_t from,
                                       size_t to) {
  const cp_std_alphabet *alphabet = grouper->alphabet;
  cp_std_closure *closure = grouper->closure;
  size_t slots_size = grouper->slot_count * sizeof(int64_t);
  grouper->next_threads.size = 0;
  cp_std_keep_thread(grouper, 0);
  for (size_t at = from, next = from; at <= to; at = next) {
    cp_std_builder threads = grouper->next_threads;
    grouper->next_threads = grouper->threads, grouper->threads = threads;
    grouper->next_threads.size = 0;
    cp_std_begin_closure(closure, grouper->program, cp_std_side_before(alphabet, text, at),
                         cp_std_side_after(alphabet, text, at));
    closure->offset = (int64_t)at;
    uint32_t code = cp_std_decode(text.bytes, &next);
    for (size_t i = 0; i < threads.size; i += sizeof(int64_t) + slots_size) {
      const int64_t *thread = (const int64_t *)(void *)(threads.bytes + i);
      memcpy(grouper->slots, thread + 1, slots_size);
      cp_std_add_thread(closure, (uint32_t)thread[0]);
      for (int32_t place; (place = cp_std_next_thread(closure)) >= 0;) {
        const cp_std_instruction *ready = &grouper->program->code[place];
        if (ready->operation == CP_STD_ACCEPT && at == to) return;
        if (ready->operation == CP_STD_TAKE && cp_std_set_has(&alphabet->sets[ready->first], code))
          cp_std_keep_thread(grouper, place + 1);
      }
    }
  }
}

static inline void cp_std_find_groups(cp_std_grouper *grouper, cp_text text, size_t from,
                                      size_t to) {
  for (size_t i = 0; i < grouper->slot_count; i++) grouper->slots[i] = -1;
  grouper->closure->slots = grouper->slots;
  size_t keys = grouper->program->length * grouper->program->round_counts;
  if (to - from < CP_STD_MOST_TRIED_BITS / keys) cp_std_backtrack(grouper, text, from, to);
  else cp_std_move_in_step(grouper, text, from, to);
  grouper->closure->slots = NULL;
}

static inline void cp_std_free_grouper(cp_std_grouper *grouper) {
  cp_free(grouper->slots), cp_free(grouper->tried.bytes);
  cp_free(grouper->threads.bytes), cp_free(grouper->next_threads.bytes);
}

#endif
