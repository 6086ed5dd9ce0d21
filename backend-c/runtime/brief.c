/* The steps that optimised code makes in line, as functions for code that is not optimised. */
#include "cp_private.h"

void cp_check_stack(cp_value *sp, const char *site) { CP_CHECK_STACK(site); }

void cp_check_and_begin_thunk(cp_value *sp, cp_value thunk, const char *site) {
  CP_CHECK_STACK(site);
  cp_begin_thunk(thunk, site);
}

cp_value *cp_take(cp_value *sp, size_t words) {
  if (cp_heap_is_short(words)) cp_collect(sp, words);
  return CP_TAKE(words);
}

cp_value cp_settle(cp_value *sp, cp_value result) {
  return result == CP_BOUNCE ? cp_bounce(sp) : result;
}
