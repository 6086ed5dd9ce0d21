/* The program that std.regex compiles a pattern to, and the steps through it that read no text.
 *
 * A thread is a place in the program. A fork makes two, of which the first has priority, and the
 * match is that of the first thread to accept. */
#ifndef CP_STD_REGEX_PROGRAM_H
#define CP_STD_REGEX_PROGRAM_H

#include "text.h"

/* regex.cp names these, and the assertions, by their numbers. Targets are relative. */
typedef enum cp_std_operation {
  CP_STD_TAKE,   /* a character of the set `first` */
  CP_STD_FORK,   /* to `first`, or else to `second` */
  CP_STD_JUMP,   /* to `first` */
  CP_STD_SAVE,   /* the offset, in the slot `first` */
  CP_STD_ASSERT, /* `first` */
  /* As in Perl, a round of a loop that takes nothing is its last. So where a round may be empty it
   * lies between these two, and a thread counts the rounds entered since it took a character. */
  CP_STD_ENTER,
  CP_STD_LEAVE, /* to `first` after an empty round, and otherwise on */
  CP_STD_ACCEPT
} cp_std_operation;

typedef enum cp_std_assertion {
  CP_STD_TEXT_START,
  CP_STD_TEXT_END,
  CP_STD_LINE_START,
  CP_STD_LINE_END,
  CP_STD_WORD_EDGE,
  CP_STD_NO_WORD_EDGE
} cp_std_assertion;

/* All that an assertion asks about the character on one side. */
typedef enum cp_std_side {
  CP_STD_OTHER,
  CP_STD_NOTHING,
  CP_STD_LINE_FEED,
  CP_STD_WORD,
  CP_STD_SIDES
} cp_std_side;

typedef struct cp_std_instruction {
  cp_std_operation operation;
  int32_t first, second;
} cp_std_instruction;

typedef struct cp_std_program {
  cp_std_instruction *code;
  size_t length;
  size_t round_counts; /* one more than the deepest nesting of CP_STD_ENTER */
} cp_std_program;

typedef struct cp_std_set {
  uint32_t *bounds; /* the characters at which it starts and stops, in turn */
  size_t count;
  uint64_t ascii[2];
} cp_std_set;

/* A thread that waits its turn, or if `place` is negative, a slot to be given its old value. */
typedef struct cp_std_task {
  int32_t place, rounds;
  int64_t offset;
} cp_std_task;

/* The threads that some threads lead to, at one offset and in order of priority. */
typedef struct cp_std_closure {
  const cp_std_program *program;
  cp_std_side before, after;
  int64_t offset, *slots; /* unless `slots` is NULL, they are those of the latest thread */
  cp_std_builder tasks;
  uint32_t *visits, visit; /* a thread has been seen at this offset if the two are equal */
  size_t visit_count;
} cp_std_closure;

static inline size_t cp_std_bounds_up_to(const uint32_t *bounds, size_t count, uint32_t code) {
  size_t low = 0;
  for (size_t high = count; low < high;) {
    size_t middle = (low + high) / 2;
    if (bounds[middle] <= code) low = middle + 1;
    else high = middle;
  }
  return low;
}

static inline bool cp_std_set_has(const cp_std_set *set, uint32_t code) {
  if (code < 0x80) return set->ascii[code / 64] >> code % 64 & 1;
  return cp_std_bounds_up_to(set->bounds, set->count, code) % 2 == 1;
}

static inline bool cp_std_holds(int32_t assertion, cp_std_side before, cp_std_side after) {
  switch ((cp_std_assertion)assertion) {
  case CP_STD_TEXT_START: return before == CP_STD_NOTHING;
  case CP_STD_TEXT_END: return after == CP_STD_NOTHING;
  case CP_STD_LINE_START: return before == CP_STD_NOTHING || before == CP_STD_LINE_FEED;
  case CP_STD_LINE_END: return after == CP_STD_NOTHING || after == CP_STD_LINE_FEED;
  case CP_STD_WORD_EDGE: return (before == CP_STD_WORD) != (after == CP_STD_WORD);
  case CP_STD_NO_WORD_EDGE: return (before == CP_STD_WORD) == (after == CP_STD_WORD);
  }
  return false;
}

static inline void cp_std_push_task(cp_std_builder *tasks, cp_std_task task) {
  cp_std_append(tasks, &task, sizeof task);
}

/* The next thread that waits, after restoring the slots to what they were when it was forked. */
static inline bool cp_std_pop_task(cp_std_builder *tasks, int64_t *slots, cp_std_task *task) {
  while (tasks->size > 0) {
    memcpy(task, tasks->bytes + (tasks->size -= sizeof *task), sizeof *task);
    if (task->place >= 0) return true;
    slots[-1 - task->place] = task->offset;
  }
  return false;
}

/* Moves a thread over an instruction that neither takes nor accepts, and says if it survives. */
static inline __attribute__((always_inline)) bool
cp_std_follow(const cp_std_instruction *instruction, cp_std_task *thread, cp_std_closure *closure) {
  int32_t distance = 1, first = instruction->first;
  switch (instruction->operation) {
  case CP_STD_FORK:
    cp_std_push_task(&closure->tasks, (cp_std_task){thread->place + instruction->second,
                                                    thread->rounds, thread->offset});
    distance = first;
    break;
  case CP_STD_JUMP: distance = first; break;
  case CP_STD_SAVE:
    if (!closure->slots) break;
    cp_std_push_task(&closure->tasks, (cp_std_task){-1 - first, 0, closure->slots[first]});
    closure->slots[first] = thread->offset;
    break;
  case CP_STD_ASSERT:
    if (!cp_std_holds(first, closure->before, closure->after)) return false;
    break;
  case CP_STD_ENTER: thread->rounds++; break;
  case CP_STD_LEAVE:
    if (thread->rounds > 0) thread->rounds--, distance = first;
    break;
  case CP_STD_TAKE:
  case CP_STD_ACCEPT: return false;
  }
  thread->place += distance;
  return true;
}

/* Forgets the threads that were seen at the last offset. */
static inline void cp_std_begin_closure(cp_std_closure *closure, const cp_std_program *program,
                                        cp_std_side before, cp_std_side after) {
  closure->program = program;
  closure->before = before, closure->after = after;
  closure->tasks.size = 0;
  if (++closure->visit > 0) return;
  memset(closure->visits, 0, closure->visit_count * sizeof *closure->visits);
  closure->visit = 1;
}

static inline void cp_std_add_thread(cp_std_closure *closure, uint32_t place) {
  cp_std_push_task(&closure->tasks, (cp_std_task){(int32_t)place, 0, closure->offset});
}

/* The place of the next thread that is ready to take or to accept, or -1. */
static inline int32_t cp_std_next_thread(cp_std_closure *closure) {
  const cp_std_program *program = closure->program;
  for (cp_std_task thread; cp_std_pop_task(&closure->tasks, closure->slots, &thread);) {
    for (bool is_alive = true; is_alive;) {
      const cp_std_instruction *next = &program->code[thread.place];
      bool is_ready = next->operation == CP_STD_TAKE || next->operation == CP_STD_ACCEPT;
      size_t key = (size_t)thread.place * program->round_counts + (is_ready ? 0 : thread.rounds);
      if (closure->visits[key] == closure->visit) break;
      closure->visits[key] = closure->visit;
      if (is_ready) return thread.place;
      is_alive = cp_std_follow(next, &thread, closure);
    }
  }
  return -1;
}

#endif
