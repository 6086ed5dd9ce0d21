/* Thunks that only select a field, or a field of a field. They share this code, by which the
 * collector knows them. Once the record is evaluated it replaces such a thunk by the field, so that
 * the rest of the record can die, after Wadler's "Fixing some space leaks with a garbage collector". */
#include "cp_private.h"

cp_value cp_select(cp_value *sp, cp_value thunk) {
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
