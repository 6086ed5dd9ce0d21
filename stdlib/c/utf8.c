/* std.utf8: strings by byte offset. */
#include "text.h"

static size_t cp_std_check_offset(int64_t offset, cp_text text) {
  if ((uint64_t)offset > text.size)
    cp_fail("offset %" PRId64 " is out of range for a string of %zu bytes", offset, text.size);
  return (size_t)offset;
}

static size_t cp_std_check_boundary(int64_t offset, cp_text text) {
  if (cp_std_continues(text.bytes[cp_std_check_offset(offset, text)]))
    cp_fail("offset %" PRId64 " is inside a character", offset);
  return (size_t)offset;
}

int64_t cp_std_utf8_size(cp_value string) { return (int64_t)cp_string_size(string); }

int64_t cp_std_utf8_byte_at(int64_t offset, cp_value string) {
  cp_text text = cp_string_text(string);
  size_t at = cp_std_check_offset(offset, text);
  return at == text.size ? -1 : (unsigned char)text.bytes[at];
}

int64_t cp_std_utf8_code_at(int64_t offset, cp_value string) {
  cp_text text = cp_string_text(string);
  size_t at = cp_std_check_boundary(offset, text);
  return at == text.size ? -1 : (int64_t)cp_std_decode(text.bytes, &at);
}

int64_t cp_std_utf8_next(int64_t offset, cp_value string) {
  cp_text text = cp_string_text(string);
  size_t at = cp_std_check_boundary(offset, text);
  if (at < text.size) cp_std_decode(text.bytes, &at);
  return (int64_t)at;
}

cp_value cp_std_utf8_slice(int64_t from, int64_t to, cp_value string) {
  return cp_string_slice(string, (size_t)from, (size_t)to);
}

bool cp_std_utf8_matches_at(cp_value wanted, int64_t offset, cp_value string) {
  cp_text part = cp_string_text(wanted), text = cp_string_text(string);
  size_t at = cp_std_check_boundary(offset, text);
  if (part.size == 0) return true;
  /* The first byte nearly always decides. */
  if (part.size > text.size - at || text.bytes[at] != part.bytes[0]) return false;
  return part.size == 1 || memcmp(text.bytes + at, part.bytes, part.size) == 0;
}

int64_t cp_std_utf8_find(cp_value part, int64_t offset, cp_value string) {
  cp_text text = cp_string_text(string);
  return cp_std_search(cp_string_text(part), cp_std_check_boundary(offset, text), text);
}

/* Skips the characters that are in the set if `members`, and otherwise those that are not. */
static inline int64_t cp_std_skip(bool members, cp_value characters, int64_t offset,
                                  cp_value string) {
  cp_text set = cp_string_text(characters), text = cp_string_text(string);
  uint64_t bytes_in_set[4] = {0};
  for (size_t i = 0; i < set.size; i++) {
    unsigned char byte = (unsigned char)set.bytes[i];
    bytes_in_set[byte / 64] |= (uint64_t)1 << byte % 64;
  }
  size_t at = cp_std_check_boundary(offset, text);
  for (size_t next = at; at < text.size; at = next) {
    unsigned char lead = (unsigned char)text.bytes[at];
    bool is_member = bytes_in_set[lead / 64] >> lead % 64 & 1;
    cp_std_decode(text.bytes, &next);
    if (lead >= 0x80 && is_member)
      is_member = cp_std_search((cp_text){text.bytes + at, next - at}, 0, set) >= 0;
    if (is_member != members) break;
  }
  return (int64_t)at;
}

int64_t cp_std_utf8_skip_any(cp_value characters, int64_t offset, cp_value string) {
  return cp_std_skip(true, characters, offset, string);
}

int64_t cp_std_utf8_skip_until(cp_value characters, int64_t offset, cp_value string) {
  return cp_std_skip(false, characters, offset, string);
}

cp_value cp_std_utf8_position(int64_t offset, cp_value string) {
  cp_text text = cp_string_text(string);
  size_t end = cp_std_check_boundary(offset, text);
  int64_t line = 1, column = 1;
  for (size_t i = 0; i < end; i++) {
    if (text.bytes[i] == '\n') line++, column = 1;
    else column += !cp_std_continues(text.bytes[i]);
  }
  cp_value both = cp_array_new(2);
  cp_array_set(both, 0, cp_from_int(line));
  cp_array_set(both, 1, cp_from_int(column));
  return both;
}

cp_value cp_std_utf8_encode(cp_value string) {
  return cp_std_array_of_bytes(cp_string_bytes(string), cp_string_size(string));
}

cp_value cp_std_utf8_decode(cp_value bytes) {
  cp_std_builder builder = {0};
  for (size_t i = 0, length = cp_array_length(bytes); i < length; i++) {
    int64_t number = cp_to_int(cp_array_get(bytes, i));
    /* No UTF-8 has the byte FF, so it stands for a number that is no byte. */
    unsigned char byte = number < 0 || number > 0xFF ? 0xFF : (unsigned char)number;
    cp_std_append(&builder, &byte, 1);
  }
  return cp_std_finish_string(&builder);
}
