/* Thunks that only select a field, or a field of a field. They share this code, by which the
 * collector knows them. Once the record is evaluated it replaces such a thunk by the field, so that
 * the rest of the record can die, after Wadler's "Fixing some space leaks with a garbage collector". */
#include "cp_private.h"

/* Selectors may form a cycle, so only this many in a row are followed. */
#define CP_SELECTORS_IN_A_ROW 100

cp_value cp_run_selector(cp_value *sp, cp_value thunk) {
  const cp_value *selector = CP_SELECTOR(thunk);
  cp_value value = CP_THUNK_SLOT(thunk, 0);
  CP_BEGIN_RESUMABLY(thunk, (const char *)selector[0]);
  sp[0] = thunk;
  for (const cp_value *index = selector + 1;; value = CP_SLOT(value, *index++)) {
    if (CP_IS_THUNK(value)) value = cp_evaluate(sp + 1, value);
    if (*index < 0) break;
  }
  /* A speculation leaves the thunk as it was, so the collector may have replaced it. */
  return CP_IS_THUNK(sp[0]) ? cp_update(sp[0], value) : value;
}

/* The present place of an object or a thunk, or the result of the latter. */
CP_ALWAYS_INLINE cp_value cp_locate(cp_value value) {
  for (;;) {
    if (!CP_IS_POINTER(value)) return value;
    const cp_value *object = (cp_value *)(value & ~3);
    if (object[0] == CP_EVALUATED) value = object[1];
    else if (CP_IS_FORWARDED(object[0])) return object[0] - CP_FORWARDED + (value & 3);
    else return value;
  }
}

cp_value cp_bypass(cp_value selector) {
  cp_value reached = selector;
  for (int turns = 0; turns < CP_SELECTORS_IN_A_ROW; turns++) {
    cp_value value = CP_THUNK_SLOT(reached, 0);
    for (const cp_value *index = CP_SELECTOR(reached) + 1; *index >= 0; index++) {
      value = cp_locate(value);
      if (!CP_IS_OBJECT(value)) return reached;
      value = CP_SLOT(value, *index);
    }
    reached = value;
    if (!CP_IS_THUNK(value) || !CP_IS_SELECTOR(CP_THUNK_WORDS(value)[0])) break;
  }
  return reached;
}
