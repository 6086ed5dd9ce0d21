/* Run-time failures: each flushes the output, writes its cause and its position, and ends the program
 * with status 1. */
#include "cp_private.h"

const char *cp_foreign_site, *cp_caller;
void (*cp_on_failure)(void);
bool cp_has_recovered;
volatile sig_atomic_t cp_interrupted;

static void cp_report(const char *site, const char *format, va_list arguments) {
  cp_flush_output();
  fflush(NULL);
  cp_format_errors("error: ");
  cp_format_errors_from(format, arguments);
  if (site && *site) cp_format_errors(" at %s", site);
  cp_format_errors("\n");
  if (site) cp_write_trace(site);
}

/* The manual names it as the place for a breakpoint. */
static __attribute__((noinline)) CP_FAILS void cp_give_up(void) {
  if (cp_on_failure) cp_on_failure();
  _exit(1);
}

void cp_fail_at(const char *site, const char *format, ...) {
  if (cp_speculating && !cp_collecting) {
    /* Running out of memory may have left an old object half made, which a minor would scan. */
    if (!site) cp_request_collection(true);
    cp_abandon();
  }
  va_list arguments;
  va_start(arguments, format);
  cp_report(site, format, arguments);
  va_end(arguments);
  cp_give_up();
}

void cp_fail(const char *format, ...) {
  if (cp_speculating && !cp_collecting) cp_abandon();
  va_list arguments;
  va_start(arguments, format);
  cp_report(cp_foreign_site, format, arguments);
  va_end(arguments);
  cp_give_up();
}

void cp_fail_undefined(const char *site) { cp_fail_at(site, "undefined was evaluated"); }
void cp_fail_overflow(const char *site) { cp_fail_at(site, "integer overflow"); }
void cp_fail_division(const char *site) { cp_fail_at(site, "division by zero"); }
void cp_fail_stack(const char *site) {
  cp_fail_at(site, "out of stack: the recursion is too deep");
}
void cp_fail_memory(void) { cp_fail_at(NULL, "out of memory"); }

void cp_fail_output(void) {
  cp_fail_at(NULL, "cannot write to standard output: %s", strerror(errno));
}

void cp_fail_index(const char *site, cp_value array, cp_value index) {
  cp_fail_at(site, "index %lld is out of range for an array of length %lld",
             (long long)CP_UNTAG(index), (long long)CP_UNTAG(CP_LENGTH(array)));
}

static bool cp_is_on_stack(const cp_value *sp, cp_value thunk) {
  for (const cp_value *root = (cp_value *)(void *)cp_memory.stack; root < sp; root++)
    if (*root == thunk) return true;
  return false;
}

static cp_value cp_enter_running_thunk(cp_value *sp, cp_value thunk) {
  const char *site = (const char *)CP_UNTAG(CP_THUNK_SLOT(thunk, 0));
  if (!site) site = cp_caller;
  cp_trace_from(sp);
  if (cp_has_recovered && !cp_is_on_stack(sp, thunk))
    cp_fail_at(site, "an earlier failure or interrupt cut short the value");
  cp_fail_at(site, "a value needs itself");
}

const cp_info cp_running_thunk = {(cp_code)cp_enter_running_thunk, 0, 1};

/* Flushing is not safe in a signal handler, but the process is lost, and its output need not be. */
static void cp_report_fault(int number) {
  const char *cause = number == SIGABRT  ? "an abort"
                      : number == SIGFPE ? "an arithmetic fault"
                      : number == SIGILL ? "an illegal instruction"
                                         : "an invalid memory access";
  cp_on_failure = NULL;
  cp_speculating = false;
  cp_fail("%s in C code%s", cause, cp_foreign_site ? "; the last foreign call was" : "");
}

void cp_catch_faults(void) {
  static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
  static char handler_stack[64 * CP_KB];
  /* A sanitizer has installed a stack and handlers of its own, which say more. */
  stack_t stack;
  if (sigaltstack(NULL, &stack) != 0 || !(stack.ss_flags & SS_DISABLE)) return;
  stack = (stack_t){.ss_sp = handler_stack, .ss_size = sizeof handler_stack};
  sigaltstack(&stack, NULL);
  struct sigaction action = {.sa_handler = cp_report_fault, .sa_flags = SA_ONSTACK};
  for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) sigaction(faults[i], &action, NULL);
}
