/* What the runtime's own files share. Every name starts with cp_, even a static one, because the
 * runtime, foreign code and a program can be joined into a single C file. */
#ifndef CP_PRIVATE_H
#define CP_PRIVATE_H

#include "cp_platform.h"

#include "cp.h"
#include "cp_bytecode.h"
#include "cp_runtime.h"
#include "cp_trace.h"

#define CP_KB ((size_t)1 << 10)
#define CP_MB ((size_t)1 << 20)
#define CP_HUGE_PAGE (2 * CP_MB)
#define CP_ALWAYS_INLINE static inline __attribute__((always_inline))

static inline size_t cp_min(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t cp_max(size_t a, size_t b) { return a > b ? a : b; }

/* Objects */

enum cp_private_kind {
  CP_KIND_STORE = CP_KIND_PRIVATE, /* first used slot, first free slot, then array elements */
  CP_KIND_SLOTS                    /* a count, then that many mutable values */
};
#define CP_KIND_OF(header) ((int)((header) >> 3 & 31))
/* The kinds from CP_KIND_DOUBLE to CP_KIND_HANDLE are raw: their slots are not values. */
#define CP_IS_RAW(kind) ((unsigned)((kind) - CP_KIND_DOUBLE) <= CP_KIND_HANDLE - CP_KIND_DOUBLE)
#define CP_FORWARDED 2
#define CP_IS_FORWARDED(header) ((header) & CP_FORWARDED)
/* A mark on the shadow stack is CP_FRAME, a flag that a collection has passed it, and any site. */
#define CP_IS_MARK(word) (((word) & 7) == CP_FRAME)
#define CP_PASSED 8
#define CP_MARK(site) ((cp_value)((uintptr_t)(site) << 4) | CP_FRAME)
#define CP_SITE_OF(mark) ((const char *)((uintptr_t)(mark) >> 4))

#define CP_IS_SELECTOR(header)                                                                     \
  (((header) & 7) == 0 && ((const cp_info *)(header))->code == (cp_code)cp_run_selector)

/* The number of slots of an object that is not large. */
CP_ALWAYS_INLINE size_t cp_size_of(cp_value header) {
  if (header & 4) return CP_VARIANT_SIZE(header);
  if (!(header & 1)) return ((const cp_info *)header)->size;
  return CP_KIND_OF(header) == CP_KIND_SUM ? 1 : (size_t)header >> 8;
}

/* A growing list of words, in memory from malloc. */
typedef struct cp_list {
  cp_value *items;
  size_t count, capacity;
} cp_list;
void cp_list_grow(cp_list *list);

static inline void cp_list_push(cp_list *list, cp_value item) {
  if (CP_UNLIKELY(list->count == list->capacity)) cp_list_grow(list);
  list->items[list->count++] = item;
}

/* budget.c */

/* Past this the system would kill the process instead of refusing it memory. */
size_t cp_physical_memory(void);

/* memory.c */

/* One half of the old generation. Objects that hold values fill it from the start and raw objects
 * from the end, so that the collector can scan the former without reading their headers. */
typedef struct cp_space {
  cp_value *start, *values, *raw, *end;
  char *kept_low, *kept_high; /* the memory between these was last given back to the system */
} cp_space;

extern struct cp_memory {
  size_t budget;  /* the physical memory that the process may use */
  size_t foreign; /* what C code holds from cp_reallocate */
  char *stack;
  size_t stack_bytes;
  cp_space old, spare;
} cp_memory;

static inline size_t cp_space_used(const cp_space *space) {
  return 8 * (size_t)((space->values - space->start) + (space->end - space->raw));
}

void cp_reserve_memory(void);
void cp_prefer_huge_pages(void *start, size_t bytes);
/* Gives the memory of a half back to the system, but for this many bytes at each end. `before` is
 * the half as it was when it was last the fullest. */
void cp_release_middle(cp_space *space, const cp_space *before, size_t values, size_t raw);

/* heap.c */

/* Sets up the nursery and the policy of collection. */
void cp_start_heap(void);
/* Makes cp_heap_is_short true until the next collection, which is a major one if `major`. */
void cp_request_collection(bool major);
cp_value cp_allocate_elsewhere(int kind, size_t size);
/* For tests of cost: all the bytes allocated so far, and those alive at the last major collection. */
size_t cp_allocated_bytes(void);
size_t cp_live_bytes(void);

/* An object with its header set. Its `size` slots must be set before the next collection, and
 * until then need no write barrier. */
static inline cp_value cp_allocate(int kind, size_t size) {
  if (CP_UNLIKELY(size >= 8 * CP_KB) || cp_heap_is_short(size + 1))
    return cp_allocate_elsewhere(kind, size);
  cp_value *words = CP_TAKE(size + 1);
  words[0] = CP_HEADER(kind, size);
  return CP_OBJECT(words);
}

/* A closure or a thunk, on the same terms. */
static inline cp_value *cp_allocate_code(const cp_info *info) {
  cp_value *words = CP_WORDS(cp_allocate(CP_KIND_TUPLE, info->size));
  words[0] = (cp_value)info;
  return words;
}

/* barrier.c */

/* The addresses of old slots that may hold young values. */
extern cp_list cp_remembered;
/* The addresses of the results of static thunks, which are roots for ever. */
extern cp_list cp_static_roots;
/* Sorts the list too. */
void cp_remove_repeats(cp_list *list);

/* large.c */

/* An object that has a mapping of its own and never moves. Its header's size is CP_LARGE. */
typedef struct cp_large {
  struct cp_large *next, *next_unscanned;
  size_t size, mapped_bytes;
  bool marked;
  cp_value words[];
} cp_large;
#define CP_LARGE ((cp_value)1 << 54)

extern struct cp_large_objects {
  cp_large *all;
  cp_large *unscanned; /* those with values that the collector has yet to visit */
  size_t bytes;
  uintptr_t lowest; /* no large object lies below this address */
} cp_large_objects;

cp_value cp_allocate_large(int kind, size_t size);
/* Marks the object at this address outside the heap, if it is a large one. */
void cp_mark_if_large(cp_value pointer);
void cp_sweep_large(void);

/* collect.c */

/* Each leaves nothing alive in the nursery. The second also swaps the two halves. */
void cp_collect_minor(cp_value *sp);
void cp_collect_major(cp_value *sp);
/* Old objects from here on were made since the last collection, without the write barrier. */
extern cp_value *cp_unscanned_old;

/* compact.c */

/* A major collection in place. It must directly follow a minor one. Nothing is moved unless that
 * frees at least `least_gain` bytes. */
void cp_compact(cp_value *sp, size_t least_gain);

/* select.c */

/* The field that a selector would force, or the selector itself if a thunk is in the way. */
cp_value cp_bypass(cp_value selector);

/* speculate.c */

/* The fuel that speculation may still spend. */
extern int64_t cp_allowance;
/* By how many bytes the old generation has grown within the latest speculation. */
extern size_t cp_kept_by_speculation;

/* handle.c */

/* Finalises the handles that a collection has found dead, for which `new_place` gives 0. */
void cp_sweep_handles(bool major, cp_value (*new_place)(cp_value handle));
void cp_close_all_handles(void);

/* string.c */

#define CP_STRING_SIZE(string) ((size_t)CP_UNTAG(CP_SLOT(string, 0)))

/* A flat string whose bytes the caller fills in. */
static inline cp_value cp_allocate_string(size_t size) {
  cp_value string = cp_allocate(CP_KIND_STRING, size / 8 + 2);
  CP_SLOT(string, 0) = CP_INT(size);
  CP_SLOT(string, size / 8 + 1) = 0;
  return string;
}

/* A copy of bytes that are known to be valid UTF-8. */
cp_value cp_copy_string(const char *bytes, size_t size);
void cp_flatten(cp_value rope);
cp_value cp_substring(cp_value string, size_t from, size_t to);

static inline const char *cp_bytes(cp_value string) {
  if (CP_UNLIKELY(CP_HAS_KIND(string, CP_KIND_ROPE))) cp_flatten(string);
  return CP_LEAF_BYTES(string);
}

/* array.c */

/* An array that is its own store, whose elements the caller fills in. */
cp_value cp_allocate_array(size_t length);
cp_value cp_subarray(cp_value array, size_t from, size_t to);

/* streams.c */

/* It must come before any file is opened. */
void cp_start_streams(void);
/* As fprintf and vfprintf to stderr, but they wait if the stream is full. */
__attribute__((format(printf, 1, 2))) void cp_format_errors(const char *format, ...);
void cp_format_errors_from(const char *format, va_list arguments);

/* trace.c */

/* Has a failure that follows at once show the calls below `sp`, if the program traces its calls. */
static inline void cp_trace_from(cp_value *sp) {
  if (cp_trace_top) cp_trace_top = sp;
}

/* Writes the chain of calls that led to a failure at `site`. */
void cp_write_trace(const char *site);

/* fail.c */

CP_FAILS __attribute__((format(printf, 2, 3))) void cp_fail_at(const char *site, const char *format,
                                                               ...);
CP_FAILS void cp_fail_memory(void);
CP_FAILS void cp_fail_output(void);
/* Reports the signals that faulty foreign code raises as failures. */
void cp_catch_faults(void);

/* Where a failure goes instead of ending the program. */
extern void (*cp_on_failure)(void);
/* Whether some failure has been survived, which may have left thunks running. */
extern bool cp_has_recovered;
/* An interrupt is a failure at the next point where the heap is consistent. */
extern volatile sig_atomic_t cp_interrupted, cp_collecting;

static inline void cp_poll(void) {
  if (CP_UNLIKELY(cp_interrupted)) cp_fail_at(NULL, "interrupted");
}

#endif
