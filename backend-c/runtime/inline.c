/* The external definitions of the inline functions in cp_runtime.h. */
#include "cp_private.h"

extern inline double cp_double_of_bits(cp_value bits);
extern inline cp_value cp_bits_of_double(double value);
extern inline cp_value cp_pack_double(double number);
extern inline double cp_unpack_double(cp_value value);
extern inline void cp_begin_thunk(cp_value thunk, const char *site);
extern inline cp_value cp_update(cp_value thunk, cp_value result);
extern inline cp_value cp_peek(cp_value value);
extern inline cp_value cp_force(cp_value *sp, cp_value value);
extern inline void cp_store(cp_value *slot, cp_value value);
extern inline bool cp_string_equal(cp_value a, cp_value b);

#define CP_DEFINE_CALLS(n)                                                                         \
  extern inline cp_value cp_defer##n(cp_value f CP_EACH_##n(CP_PARAMETER));                        \
  extern inline cp_value cp_call##n(cp_value *sp, cp_value f CP_EACH_##n(CP_PARAMETER));           \
  extern inline cp_value cp_tail##n(cp_value *sp, cp_value f CP_EACH_##n(CP_PARAMETER));
CP_EACH_ARITY(CP_DEFINE_CALLS)
