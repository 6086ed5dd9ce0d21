/* Reserves the address space, once, in proportion to what the process may use:
 *
 *   guard | shadow stack ->  <- C stack | one old half | nursery | the other old half
 *
 * The nursery adjoins both halves, so a major collection empties a single range of addresses. */
#include "cp_private.h"

#include <sys/resource.h>

#ifndef MAP_NORESERVE
#define MAP_NORESERVE 0
#endif

#define CP_GUARD_BYTES (64 * CP_KB)
#define CP_LARGEST_STACK (3072 * CP_MB)
#define CP_LARGEST_NURSERY (64 * CP_MB)
/* A huge page takes as long to clear as a small program takes to run, so each area starts with
 * this much in small pages. */
#define CP_SMALL_PAGES (256 * CP_KB)

struct cp_memory cp_memory;

static size_t cp_resource_limit(int resource) {
  struct rlimit limit;
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return SIZE_MAX;
  return (size_t)limit.rlim_cur;
}

static size_t cp_whole_huge_pages(size_t bytes, size_t at_least) {
  return cp_max(bytes / CP_HUGE_PAGE, at_least) * CP_HUGE_PAGE;
}

void cp_prefer_huge_pages(void *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
  madvise(start, bytes, MADV_HUGEPAGE);
#else
  (void)start, (void)bytes;
#endif
}

static cp_space cp_empty_space(char *start, size_t bytes) {
  cp_value *low = (cp_value *)(void *)start, *high = low + bytes / 8;
  return (cp_space){low, low, high, high, start, start + bytes};
}

/* Asks for huge pages in an area, except at its two ends, and returns the address after it. */
static char *cp_advise_area(char *start, size_t bytes) {
  uintptr_t mask = CP_HUGE_PAGE - 1;
  uintptr_t low = ((uintptr_t)start + CP_SMALL_PAGES + mask) & ~mask;
  uintptr_t high = ((uintptr_t)start + bytes - CP_SMALL_PAGES) & ~mask;
  if (low < high) cp_prefer_huge_pages((void *)low, high - low);
  return start + bytes;
}

/* A quarter of `addresses` is left to large objects, libraries and malloc. */
static bool cp_reserve_within(size_t addresses) {
  size_t budget = cp_memory.budget, ends = 2 * CP_SMALL_PAGES;
  size_t stack = cp_min(cp_min(CP_LARGEST_STACK, budget / 2), addresses / 32 * 9);
  size_t half = cp_min(budget / 2, addresses / 32 * 7);
  size_t nursery = cp_min(CP_LARGEST_NURSERY, half / 8);
  /* With these sizes the stack, the halves and the nursery each start just short of a huge page. */
  stack = cp_whole_huge_pages(stack, 2) + ends;
  half = cp_whole_huge_pages(half, 3);
  nursery = cp_whole_huge_pages(nursery, 1);

  size_t total = CP_GUARD_BYTES + stack + 2 * half + nursery + 2 * CP_HUGE_PAGE;
  char *mapping =
      mmap(NULL, total, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapping == MAP_FAILED) return false;
  char *next = mapping + CP_GUARD_BYTES;
  next += -((uintptr_t)next + CP_SMALL_PAGES) % CP_HUGE_PAGE;
  mprotect(next - CP_GUARD_BYTES, CP_GUARD_BYTES, PROT_NONE);

  cp_memory.stack = next;
  cp_memory.stack_bytes = stack;
  next = cp_advise_area(next, stack) + CP_HUGE_PAGE - ends;
  cp_memory.old = cp_empty_space(next, half);
  cp_nursery = cp_advise_area(next, half);
  cp_nursery_bytes = nursery;
  next = cp_advise_area(cp_nursery, nursery);
  cp_memory.spare = cp_empty_space(next, half);
  cp_advise_area(next, half);
  return true;
}

void cp_reserve_memory(void) {
  cp_memory.budget = cp_physical_memory();
  size_t addresses = cp_min(cp_resource_limit(RLIMIT_AS), cp_resource_limit(RLIMIT_DATA));
  addresses = cp_min(addresses, 3 * cp_memory.budget);
  while (!cp_reserve_within(addresses)) {
    if (addresses < 16 * CP_MB) cp_fail_memory();
    addresses /= 2;
  }
}

void cp_release_middle(cp_space *space, const cp_space *before, size_t values, size_t raw) {
  size_t bytes = 8 * (size_t)(space->end - space->start);
  size_t below = CP_SMALL_PAGES + cp_whole_huge_pages(values + CP_MB, 0);
  size_t above = cp_whole_huge_pages(raw + CP_MB, 1) - CP_SMALL_PAGES;
  if (below + above >= bytes) return;
  char *low = (char *)space->start + below, *high = (char *)space->end - above;
  bool is_within = (char *)before->values <= low && (char *)before->raw >= high;
  if (!(is_within && space->kept_low <= low && space->kept_high >= high))
    madvise(low, (size_t)(high - low), MADV_DONTNEED);
  space->kept_low = low;
  space->kept_high = high;
}

void cp_list_grow(cp_list *list) {
  size_t capacity = cp_max(2 * list->capacity, 256);
  cp_value *items = realloc(list->items, capacity * sizeof *items);
  if (!items) cp_fail_memory();
  list->items = items;
  list->capacity = capacity;
}
