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

static cp_value second_of_pair(cp_value *sp, cp_value self, cp_value argument) {
  (void)self;
  return CP_SLOT(cp_force(sp, argument), 1);
}

static cp_value pair(int64_t first, int64_t second) {
  cp_value tuple = cp_allocate(CP_KIND_TUPLE, 2);
  CP_SLOT(tuple, 0) = CP_INT(first);
  CP_SLOT(tuple, 1) = CP_INT(second);
  return tuple;
}

#define CONVERSION(name, text) CP_STATIC_STRING(name, sizeof text - 1, text)

/* Each swaps a pair: as an argument, in a cell, and as the head of every link of a list. */
CONVERSION(swap_argument, "f0 1 2;b0 3 4;i0;s1 2/2;s0 2/2;");
CONVERSION(swap_content, "r0 1 1;b0 3 4;i0;s1 2/2;s0 2/2;");
CONVERSION(swap_heads, "b0 5 6;b0 3 4;i0;s1 2/2;s0 2/2;s0 1/2;s1 0/2;");

void test_conversions(cp_value *sp) {
  static const cp_info info = {(cp_code)second_of_pair, 1, 0};
  static const cp_value closure[] = {(cp_value)&info};
  cp_value original = CP_OBJECT(closure), swap = CP_OBJECT(&swap_argument);
  CHECK(cp_call1(sp, cp_convert(swap, original, CP_UNIT), pair(1, 2)) == CP_INT(1));
  CHECK(cp_convert(swap, cp_convert(swap, original, CP_UNIT), CP_UNIT) == original);

  cp_value cell = cp_allocate(CP_KIND_REF, 1);
  CP_SLOT(cell, 0) = pair(1, 2);
  cp_value view = cp_convert(CP_OBJECT(&swap_content), cell, CP_UNIT);
  CHECK(cp_same_ref(view, cell) && cp_convert(CP_OBJECT(&swap_content), view, CP_UNIT) == cell);
  CHECK(CP_SLOT(cp_view_read(view), 0) == CP_INT(2));
  cp_view_write(view, pair(3, 4));
  CHECK(CP_SLOT(CP_SLOT(cell, 0), 0) == CP_INT(4));

  cp_value ring = pair(0, 0);
  CP_SLOT(ring, 0) = pair(1, 2);
  CP_SLOT(ring, 1) = ring;
  cp_value swapped = cp_convert_later(CP_OBJECT(&swap_heads), ring, CP_UNIT);
  CHECK(cp_convert_later(CP_OBJECT(&swap_heads), swapped, CP_UNIT) == ring);
  for (int link = 0; link < 100; link++) {
    swapped = cp_force(sp, swapped);
    CHECK(CP_SLOT(cp_peek(CP_SLOT(swapped, 0)), 0) == CP_INT(2));
    swapped = CP_SLOT(swapped, 1);
  }
}
