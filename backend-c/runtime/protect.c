/* A call that survives a failure or an interrupt, for the interactive prompt.
 *
 * An interrupt makes the next allocation or bounce fail, where the heap is consistent. Code that
 * reaches neither for a while is a loop over numbers or a wait in the system, and is left directly
 * from a timer's handler. */
#include "cp_private.h"

#include <setjmp.h>
#include <sys/time.h>

static sigjmp_buf cp_recovery;

static void cp_set_timer(int microseconds) {
  struct itimerval timer = {{0, microseconds}, {0, microseconds}};
  setitimer(ITIMER_REAL, &timer, NULL);
}

static void cp_recover(void) { siglongjmp(cp_recovery, 1); }

static void cp_note_interrupt(int number) {
  (void)number;
  if (cp_interrupted) return;
  cp_interrupted = true;
  cp_heap_limit = cp_nursery - 8;
  cp_set_timer(100 * 1000);
}

static void cp_force_interrupt(int number) {
  (void)number;
  if (!cp_collecting) cp_poll();
}

static bool cp_run_until_failure(cp_value *sp, void (*entry)(cp_value *sp)) {
  if (sigsetjmp(cp_recovery, 1)) return false;
  cp_on_failure = cp_recover;
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = cp_force_interrupt}, NULL);
  sigaction(SIGINT, &(struct sigaction){.sa_handler = cp_note_interrupt, .sa_flags = SA_RESTART},
            NULL);
  entry(sp);
  return true;
}

bool cp_protect(cp_value *sp, void (*entry)(cp_value *sp)) {
  struct sigaction old_interrupt, old_alarm;
  sigaction(SIGINT, NULL, &old_interrupt);
  sigaction(SIGALRM, NULL, &old_alarm);
  bool finished = cp_run_until_failure(sp, entry);
  sigaction(SIGINT, &old_interrupt, NULL);
  cp_set_timer(0);
  sigaction(SIGALRM, &old_alarm, NULL);
  cp_interrupted = false;
  cp_on_failure = NULL;
  cp_flush_output();
  if (!finished) {
    cp_has_recovered = true;
    /* A minor collection would scan old objects that the entry left half made. */
    cp_request_collection(true);
  }
  return finished;
}
