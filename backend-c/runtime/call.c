/* Calls with more or fewer arguments than the function takes, and the trampoline.
 *
 * No call here needs to become a jump for tail calls to be proper: every cycle of them passes
 * through generated code, which bounces when the stack is deep. */
#include "cp_private.h"

struct cp_pending cp_pending;
uintptr_t cp_shallow_gap;

/* A partial application holds a function and its first `held` arguments, and takes the `rest`. */
#define CP_EACH_PARTIAL(f)                                                                         \
  f(1, 1) f(1, 2) f(1, 3) f(1, 4) f(1, 5) f(1, 6) f(1, 7) f(2, 1) f(2, 2) f(2, 3) f(2, 4) f(2, 5)  \
  f(2, 6) f(3, 1) f(3, 2) f(3, 3) f(3, 4) f(3, 5) f(4, 1) f(4, 2) f(4, 3) f(4, 4) f(5, 1) f(5, 2)  \
  f(5, 3) f(6, 1) f(6, 2) f(7, 1)
#define CP_VALUE_TYPE(i) , cp_value
#define CP_HELD(i) , CP_SLOT(self, i + 1)
#define CP_PARTIAL_CODE(held, rest)                                                                \
  static cp_value cp_partial_##held##_##rest(cp_value *sp,                                         \
                                             cp_value self CP_EACH_##rest(CP_PARAMETER)) {         \
    typedef cp_value (*code)(cp_value *, cp_value CP_EACH_##held(CP_VALUE_TYPE)                    \
                                             CP_EACH_##rest(CP_VALUE_TYPE));                       \
    cp_value f = CP_SLOT(self, 0);                                                                 \
    return ((code)CP_INFO(f)->code)(sp, f CP_EACH_##held(CP_HELD) CP_EACH_##rest(CP_ARGUMENT));    \
  }
#define CP_PARTIAL_INFO(held, rest)                                                                \
  [held - 1][rest - 1] = {(cp_code)cp_partial_##held##_##rest, rest, held + 1},

CP_EACH_PARTIAL(CP_PARTIAL_CODE)
static const cp_info cp_partial_infos[CP_MAX_ARITY - 1][CP_MAX_ARITY] = {
    CP_EACH_PARTIAL(CP_PARTIAL_INFO)};

/* Calls a function with as many arguments as it takes. */
CP_ALWAYS_INLINE cp_value cp_invoke(cp_value *sp, cp_value f, const cp_value *arguments) {
  const cp_info *info = CP_INFO(f);
#define CP_NTH(i) , arguments[i]
#define CP_INVOKE(n)                                                                               \
  case n: return ((cp_code##n)info->code)(sp, f CP_EACH_##n(CP_NTH));
  switch (info->arity) { CP_EACH_ARITY(CP_INVOKE) }
  __builtin_unreachable();
}

/* The arguments are the top of the shadow stack. */
CP_ALWAYS_INLINE cp_value cp_apply_partly(cp_value f, cp_value *arguments, size_t count) {
  if (cp_heap_is_short(count + 2)) {
    arguments[count] = f;
    cp_collect(arguments + count + 1, count + 2);
    f = arguments[count];
  }
  cp_value *words = CP_TAKE(count + 2);
  words[0] = (cp_value)&cp_partial_infos[count - 1][CP_INFO(f)->arity - count - 1];
  words[1] = f;
  for (size_t i = 0; i < count; i++) words[i + 2] = arguments[i];
  return CP_OBJECT(words);
}

/* Applies a function to the `count` arguments in the frame at `sp`. */
static cp_value cp_apply(cp_value *sp, cp_value f, size_t count) {
  cp_value *arguments = sp + 1, *top = arguments + count;
  const char *caller = cp_caller;
  for (size_t arity; (arity = CP_INFO(f)->arity) < count; arguments += arity, count -= arity) {
    f = cp_invoke(top, f, arguments);
    if (f == CP_BOUNCE) f = cp_bounce(top);
    cp_caller = caller;
  }
  if (CP_INFO(f)->arity > count) return cp_apply_partly(f, arguments, count);
  return cp_invoke(sp, f, arguments);
}

#define CP_SPILL(i) sp[i + 1] = a##i;
#define CP_MISMATCH(n)                                                                             \
  cp_value cp_mismatch##n(cp_value *sp, cp_value f CP_EACH_##n(CP_PARAMETER)) {                    \
    sp[0] = CP_FRAME;                                                                              \
    CP_EACH_##n(CP_SPILL);                                                                         \
    if (n < CP_MAX_ARITY && CP_INFO(f)->arity > n) return cp_apply_partly(f, sp + 1, n);           \
    return cp_apply(sp, f, n);                                                                     \
  }
CP_EACH_ARITY(CP_MISMATCH)

cp_value cp_call_pending(cp_value *sp) {
  cp_value f = cp_pending.function;
  size_t count = cp_pending.count;
  if (CP_LIKELY(CP_INFO(f)->arity == count)) return cp_invoke(sp, f, cp_pending.arguments);
  sp[0] = CP_FRAME;
  memcpy(sp + 1, cp_pending.arguments, sizeof cp_pending.arguments);
  return cp_apply(sp, f, count);
}

cp_value cp_bounce(cp_value *sp) {
  cp_value result;
  do {
    cp_poll();
    result = cp_call_pending(sp);
  } while (result == CP_BOUNCE);
  return result;
}
