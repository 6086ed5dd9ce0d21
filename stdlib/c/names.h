/* Names that the system gives and takes: paths, arguments and the environment. They are any bytes,
 * and a string is UTF-8, so a byte that is not UTF-8 is escaped: it becomes U+FFFD and then an
 * invisible variation selector that says which byte it was. A real U+FFFD before such a selector
 * is escaped too, so every name has one string, which leads back to it. */
#ifndef CP_STD_NAMES_H
#define CP_STD_NAMES_H

#include "text.h"

/* The selector of the byte 0x80. Those of the bytes up to 0xFF follow it. */
#define CP_STD_FIRST_SELECTOR 0xE0100
#define CP_STD_ESCAPE_SIZE 7

/* The byte that is escaped at the start of text that ends with a NUL, or 0. */
static inline int cp_std_escaped_byte(const char *text) {
  if (strncmp(text, "\xEF\xBF\xBD\xF3\xA0", 5) != 0) return 0;
  if ((text[5] != '\x84' && text[5] != '\x85') || !cp_std_continues(text[6])) return 0;
  return 0x80 | (text[5] & 1) << 6 | (text[6] & 0x3F);
}

static inline cp_value cp_std_string_of_name(const char *name) {
  cp_std_builder builder = {0};
  for (size_t at = 0, valid = 0, size = strlen(name); at < size; at++) {
    if (at >= valid) valid = at + cp_valid_utf8(name + at, size - at);
    /* Without its first byte, the rest of a character is ill-formed too. */
    if (cp_std_escaped_byte(name + at)) valid = at;
    if (at < valid) {
      cp_std_append(&builder, name + at, 1);
    } else {
      cp_std_append_character(&builder, CP_STD_REPLACEMENT);
      cp_std_append_character(&builder, CP_STD_FIRST_SELECTOR + (name[at] & 0x7F));
    }
  }
  return cp_std_finish_string(&builder);
}

/* The name, which lasts as long as the call. It is NULL if the string holds a NUL, where the
 * system would take the name to end. */
static inline const char *cp_std_name_of(cp_value string) {
  cp_text text = cp_string_text(string);
  if (strlen(text.bytes) != text.size) return NULL;
  if (!strstr(text.bytes, "\xEF\xBF\xBD")) return text.bytes;
  cp_std_builder builder = {0};
  for (const char *at = text.bytes; *at;) {
    int escaped = cp_std_escaped_byte(at);
    char byte = escaped ? (char)escaped : *at;
    cp_std_append(&builder, &byte, 1);
    at += escaped ? CP_STD_ESCAPE_SIZE : 1;
  }
  return cp_binary_data(cp_std_finish_binary(&builder)).bytes;
}

/* The same, after recording an error if there is no such name. */
static inline const char *cp_std_path(cp_value path, const char *action) {
  const char *name = cp_std_name_of(path);
  if (!name) cp_std_record_error(EINVAL, action, "a path with a NUL character");
  return name;
}

#endif
