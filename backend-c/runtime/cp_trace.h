/* Calls in the debug profile, which a failure can list.
 *
 * Each call leaves a mark with its site on the shadow stack. A tail call does too, so it shows until
 * the stacks are no longer shallow: then it bounces, which drops the marks of a whole run of them.
 *
 * In this profile a site is followed, after its NUL, by the name of its definition. That of a call
 * in the standard library starts with CP_IN_LIBRARY. */
#ifndef CP_TRACE_H
#define CP_TRACE_H

#include "cp_runtime.h"

#define CP_IN_LIBRARY '\1'

/* The shadow stack of the code that is about to fail. It stays NULL in a release build. */
extern cp_value *cp_trace_top;
/* A site that is about to be failed at, or handed to foreign code. */
#define CP_AT(site) (cp_trace_top = sp, site)

/* Marks a call, checks the stack and spends fuel. The result is the callee's `sp`. */
cp_value *cp_mark_call(cp_value *sp, const char *site);

/* cp_traced_callN calls a closure and gives its value, and cp_traced_tailN may return CP_BOUNCE. */
#define CP_TRACED_CALLS(n)                                                                         \
  cp_value cp_traced_call##n(cp_value *, const char *site, cp_value f CP_EACH_##n(CP_PARAMETER));  \
  cp_value cp_traced_tail##n(cp_value *, const char *site, cp_value f CP_EACH_##n(CP_PARAMETER));
CP_EACH_ARITY(CP_TRACED_CALLS)

#endif
