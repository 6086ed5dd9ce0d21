/* Writes integers and strings in the notation in which values are printed. */
#include "cp_private.h"

cp_value cp_show_int(cp_value integer) {
  char text[24], *end = text + sizeof text, *start = end;
  int64_t number = CP_UNTAG(integer);
  uint64_t rest = (uint64_t)(number < 0 ? -number : number);
  do *--start = (char)('0' + rest % 10);
  while (rest /= 10);
  if (number < 0) *--start = '-';
  return cp_copy_string(start, (size_t)(end - start));
}

/* Writes the escaped text to `out`, unless that is NULL, and returns its size. */
static size_t cp_escape(const unsigned char *bytes, size_t size, char *out) {
  static const char plain[] = "\"\\\n\t\r", escaped[] = "\"\\ntr";
  size_t total = 0;
  for (size_t i = 0; i < size; i++) {
    char piece[8] = {(char)bytes[i]};
    size_t piece_size = 1;
    /* The control characters from U+80 to U+9F take two bytes, of which the second is the code. */
    bool is_high_control = bytes[i] == 0xC2 && bytes[i + 1] < 0xA0;
    const char *special = memchr(plain, bytes[i], sizeof plain - 1);
    if (special) {
      piece[0] = '\\';
      piece[piece_size++] = escaped[special - plain];
    } else if (is_high_control || bytes[i] < 0x20 || bytes[i] == 0x7F) {
      i += is_high_control;
      piece_size = (size_t)snprintf(piece, sizeof piece, "\\u{%X}", bytes[i]);
    }
    if (out) memcpy(out + total, piece, piece_size);
    total += piece_size;
  }
  return total;
}

cp_value cp_show_string(cp_value string) {
  const unsigned char *bytes = (const unsigned char *)cp_bytes(string);
  size_t size = cp_escape(bytes, CP_STRING_SIZE(string), NULL);
  cp_value shown = cp_allocate_string(size + 2);
  char *out = CP_FLAT_BYTES(shown);
  out[0] = out[size + 1] = '"';
  cp_escape(bytes, CP_STRING_SIZE(string), out + 1);
  return shown;
}

void cp_print_line(cp_value string) {
  if (!cp_write_output(cp_bytes(string), CP_STRING_SIZE(string)) || !cp_write_output("\n", 1))
    cp_fail_output();
}
