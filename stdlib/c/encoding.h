/* Turns the encodings of std.bytes into UTF-8, for whole data and for readers. */
#ifndef CP_STD_ENCODING_H
#define CP_STD_ENCODING_H

#include "text.h"

/* CP names them by these numbers. */
typedef enum cp_std_encoding {
  CP_STD_UTF8,
  CP_STD_UTF16_LITTLE,
  CP_STD_UTF16_BIG,
  CP_STD_LATIN1,
  CP_STD_WINDOWS_1252
} cp_std_encoding;

/* The character of a byte, or -1 for the five bytes that have none. */
static inline int32_t cp_std_from_windows_1252(unsigned char byte) {
  static const int32_t from_0x80[32] = {
      0x20AC, -1,     0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
      0x2039, 0x0152, -1,     0x017D, -1,     -1,     0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, -1,     0x017E, 0x0178};
  return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

static inline int32_t cp_std_utf16_unit(cp_std_encoding encoding, const char *bytes) {
  int high = encoding == CP_STD_UTF16_LITTLE;
  return (unsigned char)bytes[high] << 8 | (unsigned char)bytes[!high];
}

/* Reads the character at `*at`, and moves past it. It is -1 if that is ill-formed or cut short. */
static inline int32_t cp_std_from_utf16(cp_std_encoding encoding, cp_text data, size_t *at) {
  if (data.size - *at < 2) return -1;
  int32_t first = cp_std_utf16_unit(encoding, data.bytes + *at);
  if ((first & 0xF800) != 0xD800) return *at += 2, first;
  if (first >= 0xDC00 || data.size - *at < 4) return -1;
  int32_t second = cp_std_utf16_unit(encoding, data.bytes + *at + 2);
  if ((second & 0xFC00) != 0xDC00) return -1;
  return *at += 4, 0x10000 + ((first & 0x3FF) << 10 | (second & 0x3FF));
}

/* Decodes from `at` for as long as the data is well-formed, and returns where that ends. */
static inline size_t cp_std_transcode(cp_std_encoding encoding, cp_text data, size_t at,
                                      cp_std_builder *text) {
  for (size_t next = at; at < data.size; at = next) {
    int32_t code = -1;
    switch (encoding) {
    case CP_STD_UTF8:
      next += cp_valid_utf8(data.bytes + at, data.size - at);
      cp_std_append(text, data.bytes + at, next - at);
      return next;
    case CP_STD_UTF16_LITTLE:
    case CP_STD_UTF16_BIG: code = cp_std_from_utf16(encoding, data, &next); break;
    case CP_STD_LATIN1: code = (unsigned char)data.bytes[next++]; break;
    case CP_STD_WINDOWS_1252: code = cp_std_from_windows_1252((unsigned char)data.bytes[next++]);
    }
    if (code < 0) break;
    cp_std_append_character(text, code);
  }
  return at;
}

#endif
