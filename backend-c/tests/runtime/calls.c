/* Calls of every arity with every grouping of their arguments, and conversions. */
#include "scenarios.h"

/* These functions append their boxed arguments, as decimal digits, to the number that they hold.
 * They give that once it has ten digits, and otherwise a function that takes more. */
static cp_value digits_function(cp_value *sp, int64_t number, size_t arity);

#define APPEND_DIGIT(i) number = 10 * number + (int64_t)CP_DOUBLE(a##i);
#define DIGITS_CODE(n)                                                                             \
  static cp_value digits##n(cp_value *sp, cp_value self CP_EACH_##n(CP_PARAMETER)) {               \
    int64_t number = CP_UNTAG(CP_SLOT(self, 0));                                                   \
    CP_EACH_##n(APPEND_DIGIT) return digits_function(sp, number, 1 + below(CP_MAX_ARITY));         \
  }
#define DIGITS_INFO(n) {(cp_code)digits##n, n, 1},
CP_EACH_ARITY(DIGITS_CODE)
static const cp_info digits_infos[] = {CP_EACH_ARITY(DIGITS_INFO)};

static cp_value digits_function(cp_value *sp, int64_t number, size_t arity) {
  size_t missing = 0;
  for (int64_t scaled = number; scaled < 1000000000; scaled *= 10) missing++;
  if (missing == 0) return CP_INT(number);
  safepoint(sp);
  cp_value *words = cp_allocate_code(&digits_infos[cp_min(arity, missing) - 1]);
  words[1] = CP_INT(number);
  return CP_OBJECT(words);
}

static cp_value apply_digits(cp_value *sp, cp_value f, int first, size_t count, bool deferred) {
#define NTH_DIGIT(i) , cp_from_double(first + i)
#define APPLY(n)                                                                                   \
  case n:                                                                                          \
    return deferred ? cp_defer##n(f CP_EACH_##n(NTH_DIGIT))                                        \
                    : cp_call##n(sp, f CP_EACH_##n(NTH_DIGIT));
  switch (count) { CP_EACH_ARITY(APPLY) }
  abort();
}

void test_calls(cp_value *sp) {
  for (int round = 0; round < 5000; round++) {
    cp_value f = digits_function(sp, 1, 1 + below(CP_MAX_ARITY));
    for (int next = 1, count; next < 10; next += count) {
      count = 1 + (int)below(cp_min(CP_MAX_ARITY, 10 - next));
      f = apply_digits(sp, f, next, count, below(2));
      if (f == CP_BOUNCE) f = cp_bounce(sp);
    }
    CHECK(f == CP_INT(1123456789));
  }
}

static cp_value add(cp_value *sp, cp_value self, cp_value argument) {
  cp_value amount = CP_SLOT(self, 0);
  return cp_force(sp, argument) + amount;
}

static cp_value adder(int64_t amount) {
  static const cp_info info = {(cp_code)add, 1, 1};
  cp_value *words = cp_allocate_code(&info);
  words[1] = CP_INT(amount);
  return CP_OBJECT(words);
}

void test_conversions(cp_value *sp) {
  cp_value original = adder(1);
  cp_value converted = cp_convert_function(original, adder(2), CP_INT(1), CP_INT(2));
  CHECK(cp_call1(sp, converted, CP_INT(0)) == CP_INT(2));
  CHECK(cp_convert_function(converted, adder(3), CP_INT(2), CP_INT(1)) == original);
  CHECK(cp_convert_function(converted, adder(3), CP_INT(3), CP_INT(4)) != original);

  cp_value cell = cp_allocate(CP_KIND_REF, 1);
  CP_SLOT(cell, 0) = CP_INT(5);
  cp_value inner = cp_view(cell, adder(10), adder(-10), CP_INT(1), CP_INT(2));
  cp_value outer = cp_view(inner, adder(100), adder(-100), CP_INT(3), CP_INT(4));
  CHECK(cp_same_ref(outer, cell) &&
        cp_view(outer, original, original, CP_INT(4), CP_INT(3)) == inner);
  CHECK(cp_force(sp, cp_view_read(outer)) == CP_INT(115));
  cp_view_write(outer, CP_INT(117));
  CHECK(cp_force(sp, CP_SLOT(cell, 0)) == CP_INT(7));
}
