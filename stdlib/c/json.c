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

/* The first offset from there on whose character cannot stand for itself in a string. */
int64_t cp_std_json_skip_plain(int64_t offset, cp_value string) {
  const char *bytes = cp_string_bytes(string), *at = bytes + offset;
  while ((unsigned char)*at >= ' ' && *at != '"' && *at != '\\') at++;
  return at - bytes;
}

/* Objects repeat their keys, so the latest key with each of a few hashes is kept to be shared. */
#define CP_STD_JSON_KEYS 251

cp_value cp_std_json_no_keys(void) { return cp_slots_new(CP_STD_JSON_KEYS); }

cp_value cp_std_json_key(int64_t from, int64_t to, cp_value string, cp_value keys) {
  const char *bytes = cp_string_bytes(string) + from;
  size_t size = (size_t)(to - from), hash = 0;
  for (size_t i = 0; i < size; i++) hash = 33 * hash + (unsigned char)bytes[i];
  cp_value key = cp_slots_get(keys, hash % CP_STD_JSON_KEYS);
  if (key != cp_from_int(0) && cp_string_size(key) == size &&
      memcmp(cp_string_bytes(key), bytes, size) == 0)
    return key;
  key = cp_string_slice(string, (size_t)from, (size_t)to);
  cp_slots_set(keys, hash % CP_STD_JSON_KEYS, key);
  return key;
}

/* A Numeral is its spelling. This converts either way. */
cp_value cp_std_json_same(cp_value numeral) { return numeral; }
