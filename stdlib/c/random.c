/* std.random. A generator is two slots, for the halves of SplitMix64's 64-bit counter. */
#include "common.h"

#include <time.h>
#include <unistd.h>

static void cp_std_random_store(cp_value generator, uint64_t state) {
  cp_slots_set(generator, 0, cp_from_int((int64_t)(state >> 32)));
  cp_slots_set(generator, 1, cp_from_int((int64_t)(state & UINT32_MAX)));
}

static uint64_t cp_std_random_next(cp_value generator) {
  const cp_value *halves = cp_slots_values(generator);
  uint64_t state = (uint64_t)cp_to_int(halves[0]) << 32 | (uint64_t)cp_to_int(halves[1]);
  state += 0x9E3779B97F4A7C15;
  cp_std_random_store(generator, state);
  return cp_std_scramble(state);
}

cp_value cp_std_random_create(int64_t seed) {
  cp_value generator = cp_slots_new(2);
  cp_std_random_store(generator, (uint64_t)seed);
  return generator;
}

int64_t cp_std_random_fresh_seed(void) {
  static uint64_t state;
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  state = cp_std_scramble(state + (uint64_t)getpid());
  state = cp_std_scramble(state + (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec);
  return (int64_t)(state >> 2);
}

int64_t cp_std_random_int(int64_t from, int64_t to, cp_value generator) {
  if (from >= to) cp_fail("the range from %" PRId64 " up to %" PRId64 " is empty", from, to);
  uint64_t count = (uint64_t)(to - from), bits;
  /* Without the lowest 2^64 % count draws, each remainder is as common as the others. */
  do bits = cp_std_random_next(generator);
  while (bits < -count % count);
  return from + (int64_t)(bits % count);
}

double cp_std_random_double(cp_value generator) {
  return (double)(cp_std_random_next(generator) >> 11) * 0x1p-53;
}
