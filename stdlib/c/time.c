/* The clocks of std.time. */
#include "common.h"

#include <time.h>

static double cp_std_read_clock(clockid_t clock) {
  struct timespec now;
  if (clock_gettime(clock, &now) != 0) cp_fail("cannot read the clock: %s", strerror(errno));
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double cp_std_time_now(void) { return cp_std_read_clock(CLOCK_REALTIME); }
double cp_std_time_monotonic(void) { return cp_std_read_clock(CLOCK_MONOTONIC); }
double cp_std_time_processor(void) { return cp_std_read_clock(CLOCK_PROCESS_CPUTIME_ID); }

void cp_std_time_sleep(double seconds) {
  cp_std_check_output(cp_flush_output());
  double end = cp_std_time_monotonic() + seconds;
  for (double left = seconds; left > 0; left = end - cp_std_time_monotonic()) {
    struct timespec pause = {left < 1 ? 0 : 1, left < 1 ? (long)(left * 1e9) : 0};
    nanosleep(&pause, NULL);
  }
}
