/* Functions and cells seen at another layout. Each remembers what it was made from, so that the
 * inverse conversion undoes it instead of adding a layer. */
#include "cp_private.h"

enum { CP_CONVERTED_WRAPPER, CP_CONVERTED_ORIGINAL, CP_CONVERTED_KEY, CP_CONVERTED_SIZE };
enum { CP_VIEW_REF, CP_VIEW_READ, CP_VIEW_WRITE, CP_VIEW_KEY, CP_VIEW_SIZE };

#define CP_CONVERTED_CODE(n)                                                                       \
  static cp_value cp_converted##n(cp_value *sp, cp_value self CP_EACH_##n(CP_PARAMETER)) {         \
    cp_value f = CP_SLOT(self, CP_CONVERTED_WRAPPER);                                              \
    return ((cp_code##n)CP_INFO(f)->code)(sp, f CP_EACH_##n(CP_ARGUMENT));                         \
  }
#define CP_CONVERTED_INFO(n) {(cp_code)cp_converted##n, n, CP_CONVERTED_SIZE},

CP_EACH_ARITY(CP_CONVERTED_CODE)
static const cp_info cp_converted_infos[] = {CP_EACH_ARITY(CP_CONVERTED_INFO)};

static bool cp_is_converted(cp_value function) {
  return !CP_IS_THUNK(function) &&
         (uintptr_t)CP_INFO(function) - (uintptr_t)cp_converted_infos < sizeof cp_converted_infos;
}

cp_value cp_convert_function(cp_value original, cp_value wrapper, cp_value key, cp_value inverse) {
  original = cp_peek(original);
  if (cp_is_converted(original) && CP_SLOT(original, CP_CONVERTED_KEY) == inverse)
    return CP_SLOT(original, CP_CONVERTED_ORIGINAL);
  cp_value converted =
      CP_OBJECT(cp_allocate_code(&cp_converted_infos[CP_INFO(wrapper)->arity - 1]));
  CP_SLOT(converted, CP_CONVERTED_WRAPPER) = wrapper;
  CP_SLOT(converted, CP_CONVERTED_ORIGINAL) = original;
  CP_SLOT(converted, CP_CONVERTED_KEY) = key;
  return converted;
}

static cp_value cp_run_delayed_call(cp_value *sp, cp_value thunk) {
  CP_CHECK_STACK(NULL);
  cp_value function = CP_THUNK_SLOT(thunk, 0), argument = CP_THUNK_SLOT(thunk, 1);
  cp_begin_thunk(thunk, NULL);
  sp[0] = CP_FRAME;
  sp[1] = thunk;
  cp_value result = cp_call1(sp + 2, function, argument);
  if (result == CP_BOUNCE) result = cp_bounce(sp + 2);
  return cp_update(sp[1], result);
}

static cp_value cp_delay_call(cp_value function, cp_value argument) {
  static const cp_info info = {(cp_code)cp_run_delayed_call, 0, 2};
  cp_value thunk = CP_THUNK(cp_allocate_code(&info));
  CP_THUNK_SLOT(thunk, 0) = function;
  CP_THUNK_SLOT(thunk, 1) = argument;
  return thunk;
}

cp_value cp_view(cp_value ref, cp_value read, cp_value write, cp_value key, cp_value inverse) {
  if (!CP_IS_CELL(ref) && CP_SLOT(ref, CP_VIEW_KEY) == inverse) return CP_SLOT(ref, CP_VIEW_REF);
  cp_value view = cp_allocate(CP_KIND_VIEW, CP_VIEW_SIZE);
  CP_SLOT(view, CP_VIEW_REF) = ref;
  CP_SLOT(view, CP_VIEW_READ) = read;
  CP_SLOT(view, CP_VIEW_WRITE) = write;
  CP_SLOT(view, CP_VIEW_KEY) = key;
  return view;
}

cp_value cp_view_read(cp_value view) {
  /* The outermost conversion is met first, so each call's argument is filled in afterwards. */
  cp_value result, *hole = &result;
  for (; !CP_IS_CELL(view); view = CP_SLOT(view, CP_VIEW_REF)) {
    *hole = cp_delay_call(CP_SLOT(view, CP_VIEW_READ), CP_UNIT);
    hole = &CP_THUNK_SLOT(*hole, 1);
  }
  *hole = CP_SLOT(view, 0);
  return result;
}

void cp_view_write(cp_value view, cp_value value) {
  for (; !CP_IS_CELL(view); view = CP_SLOT(view, CP_VIEW_REF))
    value = cp_delay_call(CP_SLOT(view, CP_VIEW_WRITE), value);
  cp_store(&CP_SLOT(view, 0), value);
}

static cp_value cp_cell_under(cp_value ref) {
  while (!CP_IS_CELL(ref)) ref = CP_SLOT(ref, CP_VIEW_REF);
  return ref;
}

bool cp_same_ref(cp_value a, cp_value b) { return cp_cell_under(a) == cp_cell_under(b); }
