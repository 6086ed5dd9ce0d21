/* Starts and ends a program. It runs in a thread, which is POSIX's way to choose a stack. */
#include "cp_private.h"

#include <pthread.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

/* How much stack a run of tail calls may use before it bounces. */
#define CP_SHALLOW_BYTES (192 * CP_KB)

static struct {
  char **arguments;
  void (*program)(cp_value *sp);
  sigset_t blocked_signals;
} cp_process;

char *const *cp_arguments(void) { return cp_process.arguments; }

void cp_exit(int status) {
  cp_close_all_handles();
  if (!cp_flush_output()) cp_fail_output();
  if (ferror(stdout)) cp_fail_at(NULL, "C code failed to write to standard output");
  exit(status);
}

static void *cp_run_program(void *unused) {
  (void)unused;
  pthread_sigmask(SIG_SETMASK, &cp_process.blocked_signals, NULL);
  cp_catch_faults();
  cp_shallow_gap = CP_C_STACK() - (uintptr_t)cp_memory.stack - CP_SHALLOW_BYTES;
  cp_process.program((cp_value *)(void *)cp_memory.stack);
  cp_exit(0);
}

/* Every signal goes to the program's thread. A closed pipe ends the program quietly whatever its
 * parent arranged, and a file that grows past its limit is an error in writing. */
static void cp_arrange_signals(void) {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &cp_process.blocked_signals);
  sigdelset(&cp_process.blocked_signals, SIGPIPE);
  signal(SIGPIPE, SIG_DFL);
  signal(SIGXFSZ, SIG_IGN);
}

int cp_run(int argc, char **argv, void (*program)(cp_value *sp)) {
  (void)argc;
  cp_process.arguments = argv;
  cp_process.program = program;
  cp_start_streams();
#ifdef M_ARENA_MAX
  /* An arena for the thread would reserve addresses that a limited process lacks. */
  mallopt(M_ARENA_MAX, 1);
#endif
  cp_reserve_memory();
  cp_start_heap();
  cp_arrange_signals();

  pthread_attr_t attributes;
  pthread_t thread;
  int problem = pthread_attr_init(&attributes);
  if (!problem)
    problem = pthread_attr_setstack(&attributes, cp_memory.stack, cp_memory.stack_bytes);
  if (!problem) problem = pthread_create(&thread, &attributes, cp_run_program, NULL);
  if (problem) cp_fail_at(NULL, "cannot start the program's thread: %s", strerror(problem));
  return pthread_join(thread, NULL);
}
