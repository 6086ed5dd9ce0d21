/* std.int: bits, wrapping arithmetic and parsing. */
#include "common.h"

/* The Int with the low 63 of these bits. */
static int64_t cp_std_wrap(uint64_t bits) { return (int64_t)(bits << 1) >> 1; }

static uint64_t cp_std_bits_of(int64_t number) { return (uint64_t)number << 1 >> 1; }

static int cp_std_places(int64_t places) {
  if (places < 0) cp_fail("a shift by %" PRId64 " places is out of range", places);
  return places > 63 ? 63 : (int)places;
}

int64_t cp_std_int_hash(int64_t number) {
  return (int64_t)(cp_std_scramble((uint64_t)number) >> 2);
}
double cp_std_int_to_double(int64_t number) { return (double)number; }

int64_t cp_std_int_wrapping_add(int64_t a, int64_t b) { return cp_std_wrap((uint64_t)(a + b)); }
int64_t cp_std_int_wrapping_subtract(int64_t a, int64_t b) {
  return cp_std_wrap((uint64_t)(a - b));
}

int64_t cp_std_int_wrapping_multiply(int64_t a, int64_t b) {
  return cp_std_wrap((uint64_t)a * (uint64_t)b);
}

bool cp_std_int_product_fits(int64_t a, int64_t b) {
  int64_t product;
  return !__builtin_mul_overflow(a, b, &product) && product >= CP_INT_MIN && product <= CP_INT_MAX;
}

int64_t cp_std_int_power(int64_t base, int64_t exponent) {
  if (exponent < 0) cp_fail("the exponent %" PRId64 " is out of range", exponent);
  if (base >= -1 && base <= 1 && exponent > 2) exponent = 2 - exponent % 2;
  int64_t power = 1;
  for (; exponent > 0; exponent--, power *= base)
    if (!cp_std_int_product_fits(power, base)) cp_fail("integer overflow");
  return power;
}

int64_t cp_std_int_and(int64_t a, int64_t b) { return a & b; }
int64_t cp_std_int_or(int64_t a, int64_t b) { return a | b; }
int64_t cp_std_int_xor(int64_t a, int64_t b) { return a ^ b; }
int64_t cp_std_int_count_ones(int64_t number) {
  return __builtin_popcountll(cp_std_bits_of(number));
}

int64_t cp_std_int_shift_left(int64_t number, int64_t places) {
  return cp_std_wrap((uint64_t)number << cp_std_places(places));
}

int64_t cp_std_int_shift_right(int64_t number, int64_t places) {
  return number >> cp_std_places(places);
}

int64_t cp_std_int_shift_right_unsigned(int64_t number, int64_t places) {
  return cp_std_wrap(cp_std_bits_of(number) >> cp_std_places(places));
}

static int cp_std_digit_value(char digit) {
  if (digit >= '0' && digit <= '9') return digit - '0';
  char letter = (char)(digit | 0x20);
  return letter >= 'a' && letter <= 'z' ? letter - 'a' + 10 : 36;
}

cp_value cp_std_int_parse(int64_t base, cp_value string) {
  if (base < 2 || base > 36) cp_fail("the base %" PRId64 " is out of range", base);
  const char *at = cp_string_bytes(string), *end = at + cp_string_size(string);
  bool is_negative = *at == '-';
  at += is_negative || *at == '+';
  if (at == end) return cp_array_new(0);
  int64_t magnitude = 0;
  for (; at < end; at++) {
    int digit = cp_std_digit_value(*at);
    if (digit >= base || __builtin_mul_overflow(magnitude, base, &magnitude) ||
        magnitude > CP_INT_MAX + is_negative - digit)
      return cp_array_new(0);
    magnitude += digit;
  }
  return cp_std_singleton(cp_from_int(is_negative ? -magnitude : magnitude));
}
