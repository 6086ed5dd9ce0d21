/* Marks the calls of the debug profile, and writes the chain of them that led to a failure. */
#include "cp_private.h"

/* How many lines of a long chain are kept at each end. */
#define CP_INNERMOST_LINES 16
#define CP_OUTERMOST_LINES 6

cp_value *cp_trace_top;

static CP_FAILS void cp_fail_call(cp_value *sp, const char *site) {
  cp_trace_from(sp);
  cp_fail_stack(*site == CP_IN_LIBRARY ? cp_caller : site);
}

CP_ALWAYS_INLINE cp_value *cp_push_mark(cp_value *sp, const char *site) {
  if (CP_UNLIKELY(CP_C_STACK() < (uintptr_t)sp + CP_STACK_MARGIN)) cp_fail_call(sp, site);
  CP_SPEND_FUEL();
  sp[0] = CP_MARK(site);
  return sp + 1;
}

cp_value *cp_mark_call(cp_value *sp, const char *site) { return cp_push_mark(sp, site); }

/* The library hands on the site that it was called from. */
CP_ALWAYS_INLINE void cp_name_caller(const char *site) {
  if (*site != CP_IN_LIBRARY) cp_caller = site;
}

#define CP_DEFINE_TRACED_CALLS(n)                                                                  \
  cp_value cp_traced_call##n(cp_value *sp, const char *site,                                       \
                             cp_value f CP_EACH_##n(CP_PARAMETER)) {                               \
    cp_name_caller(site);                                                                          \
    sp = cp_push_mark(sp, site);                                                                   \
    cp_value result = cp_call##n(sp, f CP_EACH_##n(CP_ARGUMENT));                                  \
    return CP_UNLIKELY(result == CP_BOUNCE) ? cp_bounce(sp) : result;                              \
  }                                                                                                \
  cp_value cp_traced_tail##n(cp_value *sp, const char *site,                                       \
                             cp_value f CP_EACH_##n(CP_PARAMETER)) {                               \
    cp_name_caller(site);                                                                          \
    CP_SPEND_FUEL();                                                                               \
    if (!CP_STACK_IS_SHALLOW()) return cp_defer##n(f CP_EACH_##n(CP_ARGUMENT));                    \
    sp[0] = CP_MARK(site);                                                                         \
    return cp_call##n(sp + 1, f CP_EACH_##n(CP_ARGUMENT));                                         \
  }
CP_EACH_ARITY(CP_DEFINE_TRACED_CALLS)

/* One line of a chain: a run of calls from one site. */
typedef struct cp_trace_line {
  const char *site;
  size_t calls;
} cp_trace_line;

/* The innermost line below `*top`, which is moved past it. It has no calls at the end of the chain. */
static cp_trace_line cp_next_line(const cp_value **top) {
  cp_trace_line line = {NULL, 0};
  for (; *top > (const cp_value *)(void *)cp_memory.stack; --*top) {
    const char *site = CP_IS_MARK((*top)[-1]) ? CP_SITE_OF((*top)[-1]) : NULL;
    if (!site) continue;
    if (line.site && site != line.site) break;
    line = (cp_trace_line){site, line.calls + 1};
  }
  return line;
}

static void cp_write_line(cp_trace_line line) {
  const char *position = line.site + (*line.site == CP_IN_LIBRARY);
  cp_format_errors("  in %s at %s", position + strlen(position) + 1, position);
  if (line.calls > 1) cp_format_errors(" (%zu times)", line.calls);
  cp_format_errors("\n");
}

void cp_write_trace(const char *site) {
  if (!cp_trace_top) return;
  size_t lines = 0, omitted = 0;
  /* A failure in the library is at one of the calls. */
  bool is_a_call = false;
  const cp_value *top = cp_trace_top;
  for (cp_trace_line line; (line = cp_next_line(&top)).site; lines++) is_a_call |= line.site == site;
  if (lines > 0 && !is_a_call) cp_write_line((cp_trace_line){site, 1});

  bool is_long = lines > CP_INNERMOST_LINES + CP_OUTERMOST_LINES + 1;
  top = cp_trace_top;
  for (size_t i = 0; i < lines; i++) {
    cp_trace_line line = cp_next_line(&top);
    if (is_long && i == lines - CP_OUTERMOST_LINES)
      cp_format_errors("  ... %zu more calls\n", omitted);
    if (is_long && i >= CP_INNERMOST_LINES && i < lines - CP_OUTERMOST_LINES) omitted += line.calls;
    else cp_write_line(line);
  }
}
