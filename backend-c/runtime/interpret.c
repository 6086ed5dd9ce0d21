/* Runs bytecode, which cp_bytecode.h describes. */
#include "cp_private.h"

#define CP_LAST_USE 8

CP_ALWAYS_INLINE cp_value cp_read(cp_value *frame, cp_value operand) {
  if ((operand & 7) != 7) return operand;
  cp_value *local = frame + (operand >> 4), value = *local;
  *local = operand & CP_LAST_USE ? 0 : value;
  return value;
}

CP_ALWAYS_INLINE void cp_read_all(cp_value *frame, const cp_value *operands, cp_value count,
                                  cp_value *values) {
  for (cp_value i = 0; i < count; i++) values[i] = cp_read(frame, operands[i]);
}

#define CP_EACH_0(f)
#define CP_EACH_9(f) CP_EACH_8(f) f(8)
#define CP_EACH_10(f) CP_EACH_9(f) f(9)
#define CP_A_VALUE(i) , cp_value
#define CP_GIVEN(i) , given[i]

/* Calls a function of generated code with the arguments at `given`, which are above the stack. */
static cp_value cp_call_c(cp_value *given, cp_value function, cp_value count) {
#define CP_CALL_WITH(n)                                                                            \
  case n: return ((cp_value(*)(cp_value * CP_EACH_##n(CP_A_VALUE)))function)(given CP_EACH_##n(CP_GIVEN));
  switch (count) {
    CP_CALL_WITH(0) CP_EACH_ARITY(CP_CALL_WITH) CP_CALL_WITH(9) CP_CALL_WITH(10)
  }
  __builtin_unreachable();
}

/* The same for a function of the runtime, which takes no `sp`. */
static cp_value cp_call_runtime(const cp_value *arguments, cp_value function, cp_value count) {
  const cp_value *given = arguments + 1;
#define CP_RUN_WITH(n)                                                                             \
  case n:                                                                                          \
    return ((cp_value(*)(cp_value CP_EACH_##n(CP_A_VALUE)))function)(                              \
        arguments[0] CP_EACH_##n(CP_GIVEN));
  switch (count - 1) { CP_RUN_WITH(0) CP_EACH_ARITY(CP_RUN_WITH) }
  __builtin_unreachable();
}

/* Gives the instruction after this one. */
CP_ALWAYS_INLINE const cp_value *cp_make_objects(cp_value *frame, cp_value *top, const cp_value *at) {
  cp_value words = at[1], count = at[2];
  if (cp_heap_is_short(words)) cp_collect(top, (size_t)words);
  cp_value *objects = CP_TAKE(words);
  for (at += 3; count > 0; count--, at += 2) frame[at[0]] = (cp_value)objects + at[1];
  cp_read_all(frame, at, words, objects);
  return at + words;
}

/* Whether the operation has a result. */
CP_ALWAYS_INLINE bool cp_try_checked(cp_value instruction, cp_value a, cp_value b, cp_value *result) {
  switch (instruction) {
  case CP_ADD: return !__builtin_add_overflow(a, b, result);
  case CP_SUBTRACT: return !__builtin_sub_overflow(a, b, result);
  case CP_MULTIPLY: return !__builtin_mul_overflow(CP_UNTAG(a), b, result);
  case CP_DIVIDE: return b != 0 && !__builtin_mul_overflow(a / b, 2, result);
  case CP_REMAINDER: return b != 0 && (*result = a % b, true);
  default:
    if ((uint64_t)b >= (uint64_t)CP_LENGTH(a)) return false;
    *result = CP_IS_WINDOW(a) ? CP_ELEMENT(a, b) : cp_view_element(a, b);
    return true;
  }
}

static CP_FAILS void cp_fail_checked(cp_value *top, const cp_value *at, cp_value a, cp_value b) {
  const char *site = (const char *)at[4];
  cp_trace_from(top);
  if (at[0] == CP_INDEX) cp_fail_index(site, a, b);
  if (b == 0) cp_fail_division(site);
  cp_fail_overflow(site);
}

#define CP_OUTCOME(a, b) (a < b ? CP_LESS : a > b ? CP_GREATER : a == b ? CP_EQUAL : CP_UNORDERED)

/* The arguments are in the frame already. */
static cp_value cp_execute(cp_value *frame, const cp_value *function) {
  cp_value *top = frame + function[1];
  /* The store is volatile so that these few words do not become a call of memset. */
  for (volatile cp_value *local = frame + function[0]; local < top; local++) *local = 0;
  for (const cp_value *at = function + 2;;) {
#define CP_OPERAND(i) cp_read(frame, at[i])
#define CP_GIVE(value, length)                                                                     \
  {                                                                                                \
    cp_value given = value;                                                                        \
    frame[at[1]] = given;                                                                          \
    at += length;                                                                                  \
    continue;                                                                                      \
  }
#define CP_CHECKED(instruction)                                                                    \
  case instruction: {                                                                              \
    /* Reading a view allocates. */                                                                \
    if (instruction == CP_INDEX && cp_heap_is_short(0)) cp_collect(top, 0);                        \
    cp_value a = CP_OPERAND(2), b = CP_OPERAND(3), result;                                         \
    if (CP_LIKELY(cp_try_checked(instruction, a, b, &result))) CP_GIVE(result, 6)                  \
    if (!at[5]) cp_fail_checked(top, at, a, b);                                                    \
    at = function + at[5];                                                                         \
    continue;                                                                                      \
  }
#define CP_ON_DOUBLES(instruction, value, length)                                                  \
  case instruction: {                                                                              \
    double a = CP_DOUBLE(CP_OPERAND(2)), b = CP_DOUBLE(CP_OPERAND(3));                             \
    CP_GIVE(value, length)                                                                         \
  }
    cp_value value;
    switch ((enum cp_instruction)at[0]) {
    case CP_MOVE: CP_GIVE(CP_OPERAND(2), 3)
    case CP_LOAD: {
      const cp_value *slot = (cp_value *)(CP_OPERAND(2) & ~3) + at[3] + 1, *end = slot + at[4];
      for (cp_value *local = frame + at[1]; slot < end;) *local++ = *slot++;
      at += 5;
      continue;
    }
    case CP_BEGIN:
      value = CP_OPERAND(1);
      CP_BEGIN_RESUMABLY(value, (const char *)at[2]);
      at += 3;
      continue;
    case CP_UPDATE: value = CP_OPERAND(1); return cp_update(value, CP_OPERAND(2));
    case CP_FORCE:
      value = CP_OPERAND(2);
      CP_GIVE(CP_IS_THUNK(value) ? cp_evaluate(top, value) : value, 3)
    case CP_FIELD:
      value = CP_SLOT(CP_OPERAND(2), at[3]);
      CP_GIVE(CP_IS_THUNK(value) ? cp_evaluate(top, value) : value, 4)
    case CP_PEEK:
      value = cp_peek(CP_OPERAND(2));
      if (!CP_IS_THUNK(value)) CP_GIVE(value, 4)
      at = function + at[3];
      continue;
    case CP_SPECULATE: {
      cp_speculation *site = (cp_speculation *)at[3];
      value = CP_OPERAND(2);
      CP_GIVE(CP_IS_THUNK(value) && --site->skips < 0 ? cp_speculate(top, value, site) : value, 4)
    }
    case CP_MAKE: at = cp_make_objects(frame, top, at); continue;
    case CP_JUMP: at = function + at[1]; continue;
    case CP_UNLESS: at = CP_OPERAND(1) ? at + 3 : function + at[2]; continue;
    case CP_CASE: at = function + at[2 + CP_ALTERNATIVE(CP_OPERAND(1))]; continue;
    case CP_MATCH:
      value = CP_OPERAND(1);
      value = CP_IS_INT(value) ? CP_UNTAG(value) : CP_TAG(value);
      do at += 2;
      while (at[0] != value);
      at = function + at[1];
      continue;
    case CP_RETURN: return CP_OPERAND(1);
    case CP_FAIL: cp_trace_from(top); cp_fail_undefined((const char *)at[1]);
    case CP_RUNTIME:
      cp_read_all(frame, at + 4, at[3], top);
      frame[at[1]] = cp_call_runtime(top, at[2], at[3]);
      if (cp_heap_is_short(0)) cp_collect(top, 0);
      at += 4 + at[3];
      continue;
    case CP_CALL_CLOSURE: {
      cp_value *sp = cp_mark_call(top, cp_caller = (const char *)at[2]);
      cp_pending.function = CP_OPERAND(4);
      cp_pending.count = (size_t)at[3] - 1;
      cp_read_all(frame, at + 5, at[3] - 1, cp_pending.arguments);
      if (at[1] < 0) return CP_STACK_IS_SHALLOW() ? cp_call_pending(sp) : CP_BOUNCE;
      CP_GIVE(cp_bounce(sp), 4 + at[3])
    }
    case CP_CALL_C:
    case CP_CALL_BYTECODE: {
      cp_value *sp = cp_mark_call(top, cp_caller = (const char *)at[2]);
      cp_read_all(frame, at + 5, at[3], sp);
      value = at[0] == CP_CALL_C ? cp_call_c(sp, at[4], at[3]) : cp_execute(sp, (cp_value *)at[4]);
      if (at[1] < 0) return value;
      CP_GIVE(value == CP_BOUNCE ? cp_bounce(sp) : value, 5 + at[3])
    }
      CP_CHECKED(CP_ADD)
      CP_CHECKED(CP_SUBTRACT)
      CP_CHECKED(CP_MULTIPLY)
      CP_CHECKED(CP_DIVIDE)
      CP_CHECKED(CP_REMAINDER)
      CP_CHECKED(CP_INDEX)
      CP_ON_DOUBLES(CP_ADD_DOUBLES, cp_box_double(top, a + b), 4)
      CP_ON_DOUBLES(CP_SUBTRACT_DOUBLES, cp_box_double(top, a - b), 4)
      CP_ON_DOUBLES(CP_MULTIPLY_DOUBLES, cp_box_double(top, a * b), 4)
      CP_ON_DOUBLES(CP_DIVIDE_DOUBLES, cp_box_double(top, a / b), 4)
      CP_ON_DOUBLES(CP_COMPARE_DOUBLES, CP_INT((CP_OUTCOME(a, b) & at[4]) != 0), 5)
    case CP_COMPARE: {
      cp_value a = CP_OPERAND(2), b = CP_OPERAND(3);
      CP_GIVE(CP_INT((CP_OUTCOME(a, b) & at[4]) != 0), 5)
    }
    }
    __builtin_unreachable();
  }
}

cp_value cp_interpret(cp_value *sp, const cp_value *function, ...) {
  va_list arguments;
  va_start(arguments, function);
  for (cp_value i = 0; i < function[0]; i++) sp[i] = va_arg(arguments, cp_value);
  va_end(arguments);
  return cp_execute(sp, function);
}

#define CP_TO_FRAME(i) sp[i + 1] = a##i;
#define CP_DEFINE_INTERPRETER(n)                                                                   \
  cp_value cp_interpret##n(cp_value *sp, cp_value self CP_EACH_##n(CP_PARAMETER)) {                \
    sp[0] = self;                                                                                  \
    CP_EACH_##n(CP_TO_FRAME);                                                                      \
    return cp_execute(sp, ((const cp_bytecode_info *)*(cp_value *)(self & ~3))->function);         \
  }
CP_DEFINE_INTERPRETER(0)
CP_EACH_ARITY(CP_DEFINE_INTERPRETER)
