/* Decides where an object goes, when to collect which generation, and how large the nursery is. */
#include "cp_private.h"

#define CP_LARGE_WORDS (CP_MB / 8)
#define CP_SMALLEST_NURSERY (256 * CP_KB)
/* The nursery outgrows this only along with the live data. */
#define CP_ROOMY_NURSERY (8 * CP_MB + 256 * CP_KB)
/* The old generation may grow by this much between major collections, however little is alive. */
#define CP_LEAST_GROWTH (6 * CP_MB)
/* Past this, a heap in which next to nothing died may grow half as much again before it is collected again. */
#define CP_GROWING_HEAP (32 * CP_MB)
/* An old generation above this size is compacted in place. */
#define CP_LARGEST_COPY (10 * CP_MB)
/* An odd word that is no address, so that a stale value faults when it is followed. */
#define CP_POISON 0xDB

char *cp_heap, *cp_heap_limit;
char *cp_nursery;
size_t cp_nursery_bytes;
volatile sig_atomic_t cp_collecting;

static struct {
  char *start, *end;   /* the part of the nursery in use; cp_heap_limit is `end` or below `start` */
  size_t nursery_size; /* what `end - start` is meant to be */
  size_t live;         /* bytes, at the last major collection */
  size_t major_at;     /* the size of the old generation that calls for the next */
  size_t minors;       /* since the last major collection */
  size_t majors;       /* under stress, which takes each kind in turn */
  size_t quiet_minors; /* in a row, with next to no survivors */
  double survival;     /* the share of the nursery that a minor collection is expected to copy */
  size_t allocated;    /* bytes, apart from those in the nursery now */
  bool major_requested, stress;
} cp_policy;

static size_t cp_old_bytes(void) { return cp_space_used(&cp_memory.old) + cp_large_objects.bytes; }

/* With no more than this in the old half, either half can take all of it and the whole nursery. */
static size_t cp_old_capacity(void) {
  return 8 * (size_t)(cp_memory.old.end - cp_memory.old.start) - cp_nursery_bytes - 64 * CP_KB;
}

/* The last words stay free, since copying by whole words may overshoot an object. */
static size_t cp_nursery_room(void) { return cp_nursery_bytes - 64; }

void cp_request_collection(bool major) {
  cp_policy.major_requested |= major;
  cp_heap_limit = cp_nursery - 8;
}

static void cp_open_nursery(size_t words) {
  if (words > cp_nursery_room() / 8) cp_fail_memory();
  size_t size = cp_max(cp_policy.nursery_size, 8 * words);
  /* Under stress, addresses are reused as late as possible, so that the poison stays. */
  bool moves_on = cp_policy.stress && cp_heap + size < cp_nursery + CP_HUGE_PAGE / 2;
  if (!moves_on) cp_heap = cp_nursery;
  cp_policy.start = cp_heap;
  cp_policy.end = cp_heap_limit = cp_heap + size;
  if (cp_policy.stress) cp_request_collection(false);
}

void cp_start_heap(void) {
  const char *stress = getenv("CP_GC_STRESS");
  cp_policy.stress = stress && *stress && strcmp(stress, "0") != 0;
  cp_policy.nursery_size = cp_policy.stress ? 512 : CP_SMALLEST_NURSERY;
  cp_policy.major_at = cp_min(CP_LEAST_GROWTH, cp_old_capacity() / 2);
  cp_heap = cp_nursery;
  cp_open_nursery(0);
}

size_t cp_allocated_bytes(void) { return cp_policy.allocated + (size_t)(cp_heap - cp_policy.start); }
size_t cp_live_bytes(void) { return cp_policy.live; }

static cp_value *cp_allocate_old(int kind, size_t words) {
  cp_space *old = &cp_memory.old;
  if (cp_space_used(old) + 8 * words > cp_old_capacity()) cp_fail_memory();
  cp_policy.allocated += 8 * words;
  if (CP_IS_RAW(kind)) return old->raw -= words;
  old->values += words;
  return old->values - words;
}

cp_value cp_allocate_elsewhere(int kind, size_t size) {
  if (cp_speculating && (cp_fuel -= (int64_t)size) < 0) cp_fail_memory();
  if (size >= CP_LARGE_WORDS) {
    cp_value object = cp_allocate_large(kind, size);
    cp_policy.allocated += 8 * (size + 1);
    if (cp_old_bytes() > cp_policy.major_at) cp_request_collection(false);
    return object;
  }
  cp_value *words;
  if (cp_heap + 8 * (size + 1) <= cp_policy.end) {
    words = CP_TAKE(size + 1);
  } else {
    words = cp_allocate_old(kind, size + 1);
    cp_request_collection(false);
  }
  words[0] = CP_HEADER(kind, size);
  return CP_OBJECT(words);
}

/* A small nursery stays in the cache, and a large one gives objects time to die. So it grows while
 * copying survivors is a noticeable cost, and shrinks after a long time without any. */
static void cp_resize_nursery(size_t survived) {
  if (cp_policy.stress) return;
  size_t size = cp_policy.nursery_size;
  size_t largest = cp_min(cp_max(CP_ROOMY_NURSERY, cp_policy.live / 4), cp_nursery_room());
  cp_policy.quiet_minors = survived < size / 2048 ? cp_policy.quiet_minors + 1 : 0;
  if (survived > size / 128) size *= 2;
  if (cp_policy.quiet_minors == 16) size /= 2, cp_policy.quiet_minors = 0;
  cp_policy.nursery_size = cp_max(cp_min(size, largest), CP_SMALLEST_NURSERY) / 8 * 8;
}

static void cp_poison(void *start, void *end) {
  memset(start, CP_POISON, (size_t)((char *)end - (char *)start));
}

static size_t cp_value_bytes(const cp_space *it) { return 8 * (size_t)(it->values - it->start); }
static size_t cp_raw_bytes(const cp_space *it) { return 8 * (size_t)(it->end - it->raw); }

/* The spare half keeps the memory that the next copy would only fault in again. */
static void cp_empty_spare_half(bool is_needed) {
  cp_space *spare = &cp_memory.spare, *old = &cp_memory.old;
  if (cp_policy.stress) {
    cp_poison(spare->start, spare->values);
    cp_poison(spare->raw, spare->end);
  }
  cp_release_middle(spare, spare, is_needed * cp_value_bytes(old), is_needed * cp_raw_bytes(old));
  spare->values = spare->start;
  spare->raw = spare->end;
}

/* Copying is the quicker, and compacting needs no more memory. Only copying can follow a failure,
 * which may have left an object half made. */
static void cp_collect_all(cp_value *sp, bool must_copy) {
  cp_space *old = &cp_memory.old;
  bool is_large = cp_policy.stress ? cp_policy.majors++ % 2 : cp_space_used(old) > CP_LARGEST_COPY;
  if (must_copy || !is_large) {
    cp_collect_major(sp);
    cp_empty_spare_half(cp_space_used(old) < CP_LARGEST_COPY / 2);
    return;
  }
  cp_empty_spare_half(false);
  cp_collect_minor(sp);
  cp_space before = *old;
  /* Sliding takes as long as marking. Stress takes both ways, and a tight budget always slides. */
  size_t used = cp_space_used(old), least_gain = used < cp_old_capacity() / 4 ? used / 16 : 0;
  if (cp_policy.stress) least_gain = cp_policy.majors % 8 ? 0 : SIZE_MAX;
  cp_compact(sp, least_gain);
  if (cp_policy.stress) {
    cp_poison(old->values, before.values);
    cp_poison(before.raw, old->raw);
  }
  cp_release_middle(old, &before, 2 * cp_value_bytes(old) + CP_LEAST_GROWTH,
                    2 * cp_raw_bytes(old) + CP_LEAST_GROWTH);
}

/* The next major collection comes when the heap has grown by what this one had to visit, or sooner
 * if both halves would not fit in memory then. Returns whether there is room enough to go on. */
static bool cp_plan_major(const cp_value *sp, size_t old_before) {
  size_t roots = (size_t)((const char *)sp - cp_memory.stack);
  size_t stacks = roots + ((uintptr_t)cp_memory.stack + cp_memory.stack_bytes - CP_C_STACK());
  size_t small = cp_space_used(&cp_memory.old), large = cp_large_objects.bytes;
  size_t usable = cp_memory.budget / 8 * 7;
  size_t fixed = cp_min(usable, stacks + large + cp_memory.foreign + cp_policy.nursery_size);
  size_t capacity = cp_min((usable - fixed) / 2, cp_old_capacity());
  size_t room = capacity - cp_min(capacity, small);
  cp_policy.live = small + large;
  /* A large object is only scanned. */
  size_t work = small + large / 4, growth = cp_max(work + roots, CP_LEAST_GROWTH);
  if (cp_policy.live > cp_max(CP_GROWING_HEAP, old_before / 8 * 7)) growth += work / 2;
  cp_policy.major_at = cp_policy.live + cp_min(growth, room);
  cp_policy.minors = 0;
  cp_policy.major_requested = false;
  return room > capacity / 8;
}

/* A thunk in the old generation keeps its result through a minor collection even if it is dead
 * itself, and with it all of a lazy stream that has been consumed since. So a major collection,
 * which copies only what is alive, can be the cheaper of the two. What a minor one promotes counts
 * one and a half times, since it also brings the next major one nearer. */
static bool cp_major_is_cheaper(size_t major_work, size_t young) {
  return (double)(major_work + 4 * CP_KB) < 1.5 * cp_policy.survival * (double)young;
}

static bool cp_major_is_due(size_t major_work, size_t young) {
  /* Under stress they are as frequent as they can be without taking quadratic time. */
  if (cp_policy.stress && cp_policy.minors > major_work / 512) return true;
  return cp_policy.major_requested || cp_old_bytes() > cp_policy.major_at ||
         cp_space_used(&cp_memory.old) + young > cp_old_capacity();
}

void cp_collect(cp_value *sp, size_t words) {
  size_t young = (size_t)(cp_heap - cp_policy.start), old = cp_space_used(&cp_memory.old);
  size_t roots = (size_t)((char *)sp - cp_memory.stack) + 8 * cp_static_roots.count;
  bool is_cheaper = cp_major_is_cheaper(cp_policy.live + roots, young), has_room = true;
  cp_collecting = true;
  cp_policy.allocated += young;
  if (is_cheaper || cp_major_is_due(cp_policy.live + roots, young)) {
    size_t old_before = cp_old_bytes();
    cp_collect_all(sp, is_cheaper || cp_policy.major_requested);
    has_room = cp_plan_major(sp, old_before);
    /* The expectation fades, so that a minor collection is tried again in time. */
    cp_policy.survival *= 0.95;
    if (is_cheaper) cp_resize_nursery(cp_policy.live + roots);
  } else {
    cp_collect_minor(sp);
    size_t survived = cp_space_used(&cp_memory.old) - old;
    cp_policy.minors++;
    cp_policy.survival = (double)survived / (double)(young + 1);
    cp_resize_nursery(survived);
  }
  if (cp_policy.stress) cp_poison(cp_policy.start, cp_heap);
  /* Speculation pays a little for what it allocates, and much for what it keeps. */
  if (cp_speculating) {
    size_t kept = cp_max(cp_space_used(&cp_memory.old), old) - old;
    cp_allowance -= (int64_t)(young / 512 + kept / 16);
    cp_kept_by_speculation += kept;
  }
  cp_open_nursery(words);
  cp_collecting = false;
  if (!has_room) cp_fail_memory();
  cp_poll();
}
