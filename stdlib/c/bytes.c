/* The loops over single bytes of std.bytes. */
#include "encoding.h"

/* Data */

cp_value cp_std_bytes_of_text(cp_value string) {
  cp_text text = cp_string_text(string);
  return cp_binary_new(text.bytes, text.size);
}

cp_value cp_std_bytes_from_array(cp_value numbers) {
  cp_std_builder builder = {0};
  size_t length = cp_array_length(numbers);
  char *out = cp_std_reserve(&builder, length);
  for (; builder.size < length; builder.size++) {
    int64_t number = cp_to_int(cp_array_get(numbers, builder.size));
    if (number < 0 || number > 0xFF) cp_fail("%" PRId64 " is not a byte", number);
    out[builder.size] = (char)number;
  }
  return cp_std_finish_binary(&builder);
}

cp_value cp_std_bytes_to_array(cp_value binary) {
  cp_text data = cp_binary_data(binary);
  return cp_std_array_of_bytes(data.bytes, data.size);
}

int64_t cp_std_bytes_length(cp_value binary) { return (int64_t)cp_string_size(binary); }

int64_t cp_std_bytes_at(int64_t offset, cp_value binary) {
  cp_text data = cp_binary_data(binary);
  cp_std_check_index(offset, data.size, "bytes");
  return (unsigned char)data.bytes[offset];
}

cp_value cp_std_bytes_slice(int64_t from, int64_t to, cp_value binary) {
  size_t end = cp_std_clamp(to, cp_binary_data(binary).size);
  return cp_binary_slice(binary, cp_std_clamp(from, end), end);
}

cp_value cp_std_bytes_append(cp_value front, cp_value back) {
  return cp_binary_append(front, back);
}

int64_t cp_std_bytes_find(cp_value part, int64_t from, cp_value binary) {
  cp_text data = cp_binary_data(binary);
  if (from > (int64_t)data.size) return -1;
  return cp_std_search(cp_binary_data(part), cp_std_clamp(from, data.size), data);
}

/* Integers */

static int cp_std_unused_bits(int64_t width) {
  if (width < 1 || width > 8) cp_fail("a width of %" PRId64 " bytes is out of range", width);
  return 64 - 8 * (int)width;
}

/* The integer, or nothing if the data is too short or no Int holds it. */
cp_value cp_std_bytes_integer(bool is_signed, bool is_big_endian, int64_t width, int64_t offset,
                              cp_value binary) {
  int unused = cp_std_unused_bits(width);
  cp_text data = cp_binary_data(binary);
  if (offset < 0 || offset > (int64_t)data.size - width) return cp_array_new(0);
  uint64_t bits = 0;
  for (int64_t i = 0; i < width; i++)
    bits = bits << 8 | (unsigned char)data.bytes[offset + (is_big_endian ? i : width - 1 - i)];
  int64_t number = is_signed ? (int64_t)(bits << unused) >> unused : (int64_t)bits;
  bool fits = number >= (is_signed ? CP_INT_MIN : 0) && number <= CP_INT_MAX;
  return fits ? cp_std_singleton(cp_from_int(number)) : cp_array_new(0);
}

cp_value cp_std_bytes_of_integer(bool is_big_endian, int64_t width, int64_t number) {
  int unused = cp_std_unused_bits(width);
  uint64_t bits = (uint64_t)number << unused;
  if (number != (number < 0 ? (int64_t)bits >> unused : (int64_t)(bits >> unused)))
    cp_fail("%" PRId64 " does not fit in %d bits", number, 64 - unused);
  unsigned char bytes[8];
  for (int64_t i = 0; i < width; i++)
    bytes[is_big_endian ? width - 1 - i : i] = (unsigned char)((uint64_t)number >> 8 * i);
  return cp_binary_new(bytes, (size_t)width);
}

/* Hexadecimal and Base64 both write groups of bits as digits, the highest bits first. */

cp_value cp_std_bytes_to_digits(cp_value alphabet, int64_t width, cp_value binary) {
  const char *digits = cp_string_bytes(alphabet);
  cp_text data = cp_binary_data(binary);
  cp_std_builder text = {0};
  char *out = cp_std_reserve(&text, data.size * 8 / (size_t)width + 1);
  unsigned bits = 0, mask = (1u << width) - 1;
  int64_t held = 0;
  for (size_t i = 0; i < data.size; i++) {
    bits = bits << 8 | (unsigned char)data.bytes[i];
    for (held += 8; held >= width; held -= width)
      out[text.size++] = digits[bits >> (held - width) & mask];
  }
  if (held > 0) out[text.size++] = digits[bits << (width - held) & mask];
  return cp_std_finish_string(&text);
}

/* Digit `i` of the alphabet is worth `i` modulo 2^width, so that it can hold several spellings.
 * The result is the data, or nothing if the text has another character or a digit too many. */
cp_value cp_std_bytes_from_digits(cp_value alphabet, int64_t width, cp_value string) {
  cp_text digits = cp_string_text(alphabet), text = cp_string_text(string);
  signed char values[256];
  memset(values, -1, sizeof values);
  for (size_t i = 0; i < digits.size; i++)
    values[(unsigned char)digits.bytes[i]] = (signed char)(i % (1u << width));
  cp_std_builder data = {0};
  char *out = cp_std_reserve(&data, text.size * (size_t)width / 8);
  unsigned bits = 0;
  int64_t held = 0;
  size_t at = 0;
  for (int value; at < text.size && (value = values[(unsigned char)text.bytes[at]]) >= 0; at++) {
    bits = bits << width | (unsigned)value;
    if ((held += width) >= 8) out[data.size++] = (char)(bits >> (held -= 8));
  }
  cp_value binary = cp_std_finish_binary(&data);
  return at == text.size && held < width ? cp_std_singleton(binary) : cp_array_new(0);
}

/* Text */

/* The offset of the first byte that is ill-formed, or the size if none is. */
int64_t cp_std_bytes_well_formed(int64_t encoding, cp_value binary) {
  cp_text data = cp_binary_data(binary);
  size_t at = 0;
  switch ((cp_std_encoding)encoding) {
  case CP_STD_UTF8: return (int64_t)cp_valid_utf8(data.bytes, data.size);
  case CP_STD_LATIN1: return (int64_t)data.size;
  case CP_STD_WINDOWS_1252:
    while (at < data.size && cp_std_from_windows_1252((unsigned char)data.bytes[at]) >= 0) at++;
    break;
  case CP_STD_UTF16_LITTLE:
  case CP_STD_UTF16_BIG:
    while (cp_std_from_utf16((cp_std_encoding)encoding, data, &at) >= 0) continue;
  }
  return (int64_t)at;
}

cp_value cp_std_bytes_decode(int64_t encoding, cp_value binary) {
  cp_text data = cp_binary_data(binary);
  if (encoding == CP_STD_UTF8) return cp_string_new(data.bytes, data.size);
  cp_std_builder text = {0};
  cp_std_transcode((cp_std_encoding)encoding, data, 0, &text);
  return cp_std_finish_string(&text);
}

static void cp_std_append_unit(cp_std_builder *data, cp_std_encoding encoding, uint32_t unit) {
  int high = encoding == CP_STD_UTF16_LITTLE;
  char bytes[2];
  bytes[high] = (char)(unit >> 8), bytes[!high] = (char)unit;
  cp_std_append(data, bytes, 2);
}

/* The byte of a character in an encoding of single bytes, or -1. */
static int cp_std_byte_of(cp_std_encoding encoding, uint32_t code) {
  if (code < 0x100 && (encoding == CP_STD_LATIN1 || code < 0x80 || code >= 0xA0)) return (int)code;
  for (int byte = 0x80; encoding == CP_STD_WINDOWS_1252 && byte < 0xA0; byte++)
    if (cp_std_from_windows_1252((unsigned char)byte) == (int32_t)code) return byte;
  return -1;
}

/* It stops before the first character that the encoding lacks. */
cp_value cp_std_bytes_encode(int64_t number, cp_value string) {
  cp_std_encoding encoding = (cp_std_encoding)number;
  if (encoding == CP_STD_UTF8) return cp_std_bytes_of_text(string);
  cp_text text = cp_string_text(string);
  cp_std_builder data = {0};
  for (size_t at = 0; at < text.size;) {
    uint32_t code = cp_std_decode(text.bytes, &at);
    if (encoding == CP_STD_LATIN1 || encoding == CP_STD_WINDOWS_1252) {
      int byte = cp_std_byte_of(encoding, code);
      if (byte < 0) break;
      cp_std_append(&data, &(char){(char)byte}, 1);
    } else if (code < 0x10000) {
      cp_std_append_unit(&data, encoding, code);
    } else {
      cp_std_append_unit(&data, encoding, 0xD800 | (code - 0x10000) >> 10);
      cp_std_append_unit(&data, encoding, 0xDC00 | (code & 0x3FF));
    }
  }
  return cp_std_finish_binary(&data);
}
