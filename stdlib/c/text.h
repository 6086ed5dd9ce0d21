/* Steps through the characters of valid UTF-8, and writes them. */
#ifndef CP_STD_TEXT_H
#define CP_STD_TEXT_H

#include "common.h"

#define CP_STD_REPLACEMENT 0xFFFD

static inline bool cp_std_continues(char byte) { return (byte & 0xC0) == 0x80; }

/* Reads the character at `*at`, and moves past it. */
static inline uint32_t cp_std_decode(const char *bytes, size_t *at) {
  uint32_t code = (unsigned char)bytes[(*at)++];
  if (code < 0x80) return code;
  int rest = code < 0xE0 ? 1 : code < 0xF0 ? 2 : 3;
  for (code &= 0x3Fu >> rest; rest > 0; rest--) code = code << 6 | (bytes[(*at)++] & 0x3F);
  return code;
}

/* Reads the character before `*at`, and moves to its start. */
static inline uint32_t cp_std_decode_back(const char *bytes, size_t *at) {
  while (cp_std_continues(bytes[--*at])) continue;
  size_t start = *at;
  return cp_std_decode(bytes, &start);
}

/* Writes up to four bytes, and returns how many. */
static inline size_t cp_std_encode(int64_t code, char *out) {
  if (code < 0 || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = CP_STD_REPLACEMENT;
  if (code < 0x80) return *out = (char)code, 1;
  size_t size = code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  for (size_t i = size - 1; i > 0; i--, code >>= 6) out[i] = (char)(0x80 | (code & 0x3F));
  out[0] = (char)(0xF00 >> size | code);
  return size;
}

static inline void cp_std_append_character(cp_std_builder *builder, int64_t code) {
  char *out = cp_std_reserve(builder, 4);
  builder->size += cp_std_encode(code, out);
}

static inline size_t cp_std_count_characters(const char *bytes, size_t size) {
  size_t count = 0, at = 0;
  /* Compilers count a block of a fixed size many bytes at a time. */
  for (; size - at >= 64; at += 64) {
    unsigned char in_block = 0;
    for (size_t i = 0; i < 64; i++) in_block += !cp_std_continues(bytes[at + i]);
    count += in_block;
  }
  for (; at < size; at++) count += !cp_std_continues(bytes[at]);
  return count;
}

/* Unicode's property White_Space. */
static inline bool cp_std_is_space(int64_t code) {
  if (code < 0x80) return code == ' ' || (code >= '\t' && code <= '\r');
  return code == 0x85 || code == 0xA0 || code == 0x1680 || (code >= 0x2000 && code <= 0x200A) ||
         code == 0x2028 || code == 0x2029 || code == 0x202F || code == 0x205F || code == 0x3000;
}

/* The first offset from `from` on at which `part` stands, or -1. */
static inline int64_t cp_std_search(cp_text part, size_t from, cp_text text) {
  const char *found = memmem(text.bytes + from, text.size - from, part.bytes, part.size);
  return part.size == 0 ? (int64_t)from : found ? found - text.bytes : -1;
}

#endif
