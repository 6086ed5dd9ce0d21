/* Makes strings from bytes of unknown quality, replacing what is not UTF-8. */
#include "cp_private.h"

/* The size of the character at the start of `bytes`. If it is ill-formed, the size is that of its
 * longest start that a character could have, at least 1, and negated. */
static int cp_sequence_size(const unsigned char *bytes, size_t available) {
  unsigned lead = bytes[0];
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return -1;
  int size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  /* These bounds on the second byte rule out long forms, surrogates and what lies past U+10FFFF. */
  unsigned low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  unsigned high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  for (int i = 1; i < size; i++, low = 0x80, high = 0xBF)
    if ((size_t)i == available || bytes[i] < low || bytes[i] > high) return -i;
  return size;
}

static size_t cp_valid_prefix(const unsigned char *bytes, size_t size) {
  size_t at = 0;
  while (at < size) {
    uint64_t word;
    if (size - at >= 8 && (memcpy(&word, bytes + at, 8), !(word & 0x8080808080808080))) {
      at += 8;
      continue;
    }
    int step = cp_sequence_size(bytes + at, size - at);
    if (step < 0) break;
    at += (size_t)step;
  }
  return at;
}

size_t cp_valid_utf8(const char *bytes, size_t size) {
  return cp_valid_prefix((const unsigned char *)bytes, size);
}

/* Writes the repaired text to `out`, unless that is NULL, and returns its size. */
static size_t cp_repair(const unsigned char *bytes, size_t size, char *out) {
  size_t total = 0;
  for (size_t at = 0;;) {
    size_t valid = cp_valid_prefix(bytes + at, size - at);
    if (out) memcpy(out + total, bytes + at, valid);
    total += valid;
    at += valid;
    if (at == size) return total;
    if (out) memcpy(out + total, "\xEF\xBF\xBD", 3);
    total += 3;
    at += (size_t)-cp_sequence_size(bytes + at, size - at);
  }
}

cp_value cp_string_new(const char *text, size_t size) {
  const unsigned char *bytes = (const unsigned char *)text;
  if (size == 0) return cp_allocate_string(0);
  if (cp_valid_prefix(bytes, size) == size) return cp_copy_string(text, size);
  cp_value string = cp_allocate_string(cp_repair(bytes, size, NULL));
  cp_repair(bytes, size, CP_FLAT_BYTES(string));
  return string;
}

cp_value cp_string_from(const char *text) {
  if (!text) cp_fail("C code gave NULL for a string");
  return cp_string_new(text, strlen(text));
}
