/* The loops over single bytes of std.json. Offsets come from the module's own scanner, so they are
 * in range, and the NUL that follows a string ends each loop. */
#include "common.h"

/* The first offset from there on that does not hold white space. */
int64_t cp_std_json_skip_space(int64_t offset, cp_value string) {
  const char *bytes = cp_string_bytes(string), *at = bytes + offset;
  while (*at == ' ' || *at == '\n' || *at == '\t' || *at == '\r') at++;
  return at - bytes;
}

int64_t cp_std_json_skip_digits(int64_t offset, cp_value string) {
  const char *bytes = cp_string_bytes(string), *at = bytes + offset;
  while (*at >= '0' && *at <= '9') at++;
  return at - bytes;
}

static const char *cp_std_json_plain_end(const char *at) {
  while ((unsigned char)*at >= ' ' && *at != '"' && *at != '\\') at++;
  return at;
}

/* The first offset from there on whose character cannot stand for itself in a string. */
int64_t cp_std_json_skip_plain(int64_t offset, cp_value string) {
  const char *bytes = cp_string_bytes(string);
  return cp_std_json_plain_end(bytes + offset) - bytes;
}

/* A Numeral is its spelling. This converts either way. */
cp_value cp_std_json_same(cp_value numeral) { return numeral; }
