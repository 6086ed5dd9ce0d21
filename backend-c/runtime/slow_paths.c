/* The steps that quick code makes in line, as functions for compact code and for slow paths. */
#include "cp_private.h"

cp_value *cp_take(cp_value *sp, size_t words) {
  if (cp_heap_is_short(words)) cp_collect(sp, words);
  return CP_TAKE(words);
}

cp_value cp_settle(cp_value *sp, cp_value result) {
  return result == CP_BOUNCE ? cp_bounce(sp) : result;
}

void cp_open_thunk(cp_value thunk, const char *site) { CP_BEGIN_RESUMABLY(thunk, site); }

cp_value cp_box_double(cp_value *sp, double number) {
  cp_value packed = cp_pack_double(number);
  if (CP_IS_PACKED(packed)) return packed;
  cp_value *words = cp_take(sp, 2);
  words[0] = CP_HEADER(CP_KIND_DOUBLE, 1);
  words[1] = cp_bits_of_double(number);
  return CP_OBJECT(words);
}

/* The number is copied as bytes, since it is read as a double and moved as a word. */
cp_value cp_new_raw_double(double number) {
  cp_value cell = cp_allocate(CP_KIND_DOUBLE, 1);
  memcpy(&CP_SLOT(cell, 0), &number, sizeof number);
  return cell;
}

/* A force has no site of its own, so this fails at that of the innermost thunk that is running. */
static __attribute__((noinline)) CP_FAILS void cp_fail_forcing(cp_value *sp) {
  const char *site = NULL;
  for (const cp_value *root = sp; !site && root > (cp_value *)(void *)cp_memory.stack;) {
    cp_value value = *--root;
    if ((value & 7) == 3 && CP_THUNK_WORDS(value)[0] == (cp_value)&cp_running_thunk)
      site = (const char *)CP_UNTAG(CP_THUNK_SLOT(value, 0));
  }
  cp_trace_from(sp);
  cp_fail_stack(site ? site : cp_caller);
}

CP_ALWAYS_INLINE void cp_check_forcing(cp_value *sp) {
  if (CP_UNLIKELY(CP_C_STACK() < (uintptr_t)sp + CP_STACK_MARGIN)) cp_fail_forcing(sp);
}

cp_value cp_enter(cp_value *sp, cp_value thunk) {
  cp_check_forcing(sp);
  return CP_ENTER(sp, thunk);
}

cp_value cp_evaluate(cp_value *sp, cp_value value) {
  if (!CP_IS_THUNK(value)) return value;
  if (CP_IS_EVALUATED(value)) return CP_THUNK_SLOT(value, 0);
  cp_check_forcing(sp);
  sp[0] = CP_FRAME;
  return CP_ENTER(sp + 1, value);
}
