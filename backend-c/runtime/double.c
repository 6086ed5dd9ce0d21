/* Writes a Double as the shortest decimal that reads back as it, and the nearest of those.
 *
 * The number and the two midpoints to its neighbours are scaled, exactly, to integers of some
 * eighteen digits. Digits are then dropped for as long as an integer lies between the midpoints. */
#include "cp_private.h"

/* Enough 32-bit limbs, least significant first, for 2^56 times 10^326 or times 2^970. */
typedef struct cp_natural {
  uint32_t limbs[38];
  int count;
} cp_natural;

typedef struct cp_scaled {
  uint64_t floor;
  bool is_exact;
} cp_scaled;

typedef struct cp_decimal {
  uint64_t digits;
  int exponent;
} cp_decimal;

static void cp_multiply(cp_natural *number, uint32_t factor) {
  uint64_t carry = 0;
  for (int i = 0; i < number->count; i++, carry >>= 32) {
    carry += (uint64_t)number->limbs[i] * factor;
    number->limbs[i] = (uint32_t)carry;
  }
  if (carry) number->limbs[number->count++] = (uint32_t)carry;
}

/* Returns the remainder. */
static uint32_t cp_divide(cp_natural *number, uint32_t divisor) {
  uint64_t rest = 0;
  for (int i = number->count - 1; i >= 0; i--) {
    rest = rest << 32 | number->limbs[i];
    number->limbs[i] = (uint32_t)(rest / divisor);
    rest %= divisor;
  }
  return (uint32_t)rest;
}

static uint32_t cp_small_power_of_ten(int exponent) {
  static const uint32_t powers[] = {1,      10,      100,      1000,      10000,
                                    100000, 1000000, 10000000, 100000000, 1000000000};
  return powers[exponent < 9 ? exponent : 9];
}

/* n * 2^twos * 10^tens, which must fit in 64 bits. */
static cp_scaled cp_scale(uint64_t n, int twos, int tens) {
  cp_natural number = {{(uint32_t)n, (uint32_t)(n >> 32)}, 2};
  int dropped_limbs = twos < 0 ? (31 - twos) / 32 : 0;
  uint32_t lost = 0;
  for (twos += 32 * dropped_limbs; twos > 0; twos -= 31)
    cp_multiply(&number, (uint32_t)1 << (twos < 31 ? twos : 31));
  for (int left = tens; left > 0; left -= 9) cp_multiply(&number, cp_small_power_of_ten(left));
  for (int left = -tens; left > 0; left -= 9)
    lost |= cp_divide(&number, cp_small_power_of_ten(left));
  for (int i = 0; i < dropped_limbs; i++) lost |= number.limbs[i];
  const uint32_t *kept = number.limbs + dropped_limbs;
  return (cp_scaled){(uint64_t)kept[1] << 32 | kept[0], lost == 0};
}

/* For a finite number above zero. */
static cp_decimal cp_shortest_decimal(uint64_t bits) {
  uint64_t hidden = (uint64_t)1 << 52, fraction = bits % hidden;
  int biased = (int)(bits >> 52);
  /* The number is n * 2^twos, with two spare bits in n for the midpoints. */
  uint64_t n = 4 * (biased ? hidden + fraction : fraction);
  int twos = (biased ? biased : 1) - 1077;
  /* 78913 / 2^18 is log10(2), so 2^twos * 10^tens is from 10 to 100, and a digit can be dropped. */
  int tens = 1 - (twos * 78913 >> 18);
  cp_scaled below = cp_scale(n - (fraction == 0 && biased > 1 ? 1 : 2), twos, tens);
  cp_scaled above = cp_scale(n + 2, twos, tens), middle = cp_scale(n, twos, tens);

  /* A midpoint itself reads back as the neighbour with the even fraction. */
  bool is_even = fraction % 2 == 0;
  uint64_t low = below.floor + !(below.is_exact && is_even);
  uint64_t high = above.floor - (above.is_exact && !is_even);
  uint64_t digits = middle.floor, dropped = 0;
  bool rest_is_zero = middle.is_exact;
  for (; (low + 9) / 10 <= high / 10; low = (low + 9) / 10, high /= 10, digits /= 10, tens--) {
    rest_is_zero &= dropped == 0;
    dropped = digits % 10;
  }
  digits += dropped > 5 || (dropped == 5 && (!rest_is_zero || digits % 2 == 1));
  return (cp_decimal){digits < low ? low : digits > high ? high : digits, -tens};
}

static char *cp_put(char *out, const char *text, int size) {
  memcpy(out, text, (size_t)size);
  return out + size;
}

static char *cp_put_decimal(char *out, cp_decimal decimal) {
  static const char zeros[] = "000000000000000000000";
  char buffer[20], *digits = buffer + sizeof buffer;
  int count = 0;
  do *--digits = (char)('0' + decimal.digits % 10), count++;
  while (decimal.digits /= 10);

  int point = count + decimal.exponent;
  if (point > 21 || point <= -6) {
    *out++ = digits[0];
    if (count > 1) out = cp_put(cp_put(out, ".", 1), digits + 1, count - 1);
    return out + snprintf(out, 8, "e%+d", (point - 1) % 1000);
  }
  if (point <= 0) return cp_put(cp_put(cp_put(out, "0.", 2), zeros, -point), digits, count);
  if (point >= count)
    return cp_put(cp_put(cp_put(out, digits, count), zeros, point - count), ".0", 2);
  return cp_put(cp_put(cp_put(out, digits, point), ".", 1), digits + point, count - point);
}

cp_value cp_show_double(double value) {
  uint64_t sign = (uint64_t)1 << 63, infinity = (uint64_t)0x7FF << 52;
  uint64_t bits = (uint64_t)cp_bits_of_double(value), magnitude = bits & ~sign;
  if (magnitude > infinity) return cp_copy_string("NaN", 3);
  char text[48], *out = text;
  if (bits & sign) *out++ = '-';
  if (magnitude == infinity) out = cp_put(out, "Infinity", 8);
  else if (magnitude == 0) out = cp_put(out, "0.0", 3);
  else out = cp_put_decimal(out, cp_shortest_decimal(magnitude));
  return cp_copy_string(text, (size_t)(out - text));
}
