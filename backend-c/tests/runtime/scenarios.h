/* What the scenarios that test the runtime share. Each stands in for a CP program. */
#include "cp_private.h"

#define CHECK(holds) ((holds) ? (void)0 : cp_fail_at(NULL, "false: %s", #holds))

static inline size_t below(size_t limit) {
  static uint64_t random_state = 1;
  random_state = random_state * 6364136223846793005 + 1442695040888963407;
  return (size_t)(random_state >> 33) % limit;
}

static inline void safepoint(cp_value *sp) {
  if (cp_heap_is_short(0)) cp_collect(sp, 0);
}

void test_sequences(cp_value *sp);
void test_large_sequences(cp_value *sp);
void test_growth_is_amortised(cp_value *sp);
void test_thunks(cp_value *sp);
void test_stores_without_allocation(cp_value *sp);
void test_handles(cp_value *sp);
void fill_memory(cp_value *sp);
void flatten_huge_rope(cp_value *sp);
void test_calls(cp_value *sp);
void test_conversions(cp_value *sp);
