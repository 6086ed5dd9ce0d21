/* Numbers to text and back, for std.string and std.math. */
#include "common.h"

#include <math.h>

#define CP_STD_MOST_DECIMALS 1000

cp_value cp_std_string_radix(int64_t base, int64_t number) {
  if (base < 2 || base > 36) cp_fail("the base %" PRId64 " is out of range", base);
  char text[66], *end = text + sizeof text, *start = end;
  int64_t rest = number < 0 ? -number : number;
  do *--start = "0123456789abcdefghijklmnopqrstuvwxyz"[rest % base];
  while (rest /= base);
  if (number < 0) *--start = '-';
  return cp_string_new(start, (size_t)(end - start));
}

static cp_value cp_std_format_double(bool scientific, int64_t decimals, double number) {
  if (decimals < 0 || decimals > CP_STD_MOST_DECIMALS)
    cp_fail("%" PRId64 " decimals is out of range", decimals);
  if (isnan(number)) return cp_string_from("NaN");
  if (isinf(number)) return cp_string_from(number < 0 ? "-Infinity" : "Infinity");
  char text[CP_STD_MOST_DECIMALS + 320];
  locale_t usual = cp_std_use_standard_locale();
  snprintf(text, sizeof text, scientific ? "%.*e" : "%.*f", (int)decimals, number);
  uselocale(usual);
  /* C gives an exponent two digits at least, and CP's notation no more than it needs. */
  char *exponent = strchr(text, 'e');
  if (exponent && exponent[2] == '0') memmove(exponent + 2, exponent + 3, 2);
  return cp_string_from(text);
}

cp_value cp_std_string_fixed(int64_t decimals, double number) {
  return cp_std_format_double(false, decimals, number);
}

cp_value cp_std_string_scientific(int64_t decimals, double number) {
  return cp_std_format_double(true, decimals, number);
}

int64_t cp_std_math_to_int(double number) {
  if (number >= (double)CP_INT_MIN && number < -(double)CP_INT_MIN) return (int64_t)number;
  char text[32];
  locale_t usual = cp_std_use_standard_locale();
  snprintf(text, sizeof text, "%g", number);
  uselocale(usual);
  cp_fail("integer overflow: no Int holds %s", text);
}

/* Moves past digits, adding them to `*number` for as long as they fit, and returns how many. */
static size_t cp_std_read_digits(const char **at, uint64_t *number) {
  const char *start = *at;
  for (; **at >= '0' && **at <= '9'; ++*at)
    if (*number < UINT64_MAX / 10 - 1) *number = 10 * *number + (uint64_t)(**at - '0');
  return (size_t)(*at - start);
}

/* NaN stands for text that is no number. */
double cp_std_math_parse(cp_value string) {
  static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  const char *text = cp_string_bytes(string), *end = text + cp_string_size(string);
  const char *at = text + (*text == '-' || *text == '+');
  double sign = *text == '-' ? -1 : 1;
  if (end - at == 8 && memcmp(at, "Infinity", 8) == 0) return sign * INFINITY;

  uint64_t digits = 0, exponent = 0;
  size_t whole = cp_std_read_digits(&at, &digits), decimals = 0;
  if (*at == '.') at++, decimals = cp_std_read_digits(&at, &digits);
  if (whole + decimals == 0) return NAN;
  if (*at == 'e' || *at == 'E') {
    at += 1 + (at[1] == '-' || at[1] == '+');
    if (cp_std_read_digits(&at, &exponent) == 0) return NAN;
  }
  if (at != end) return NAN;
  /* One division of two exact numbers rounds correctly. */
  if (exponent == 0 && digits <= (uint64_t)1 << 53 && decimals <= 22)
    return sign * (double)digits / powers[decimals];
  locale_t usual = cp_std_use_standard_locale();
  double number = strtod(text, NULL);
  uselocale(usual);
  return number;
}

/* For the prelude's `hash`. Doubles that `compare` finds equal, as the zeros are, have one hash. */
int64_t cp_std_math_hash(double number) {
  uint64_t bits = 1;
  if (number == 0) return 0;
  if (number == number) memcpy(&bits, &number, sizeof bits);
  return (int64_t)(cp_std_scramble(bits) >> 2);
}
