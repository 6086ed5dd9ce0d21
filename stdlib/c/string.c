/* std.string: searching, slicing, splitting and joining. */
#include "text.h"

int64_t cp_std_string_length(cp_value string) {
  return (int64_t)cp_std_count_characters(cp_string_bytes(string), cp_string_size(string));
}

int64_t cp_std_string_index_at(int64_t offset, cp_value string) {
  size_t size = cp_std_clamp(offset, cp_string_size(string));
  return (int64_t)cp_std_count_characters(cp_string_bytes(string), size);
}

int64_t cp_std_string_compare(cp_value first, cp_value second) {
  cp_text a = cp_string_text(first), b = cp_string_text(second);
  int order = memcmp(a.bytes, b.bytes, a.size < b.size ? a.size : b.size);
  return order != 0 ? (order > 0) - (order < 0) : (a.size > b.size) - (a.size < b.size);
}

int64_t cp_std_string_hash(cp_value string) {
  cp_text text = cp_string_text(string);
  uint64_t hash = text.size * 0x9E3779B97F4A7C15, word = 0;
  size_t at = 0;
  for (; text.size - at > 8; at += 8) {
    memcpy(&word, text.bytes + at, 8);
    hash = cp_std_scramble(hash ^ word);
  }
  /* Overlapping loads read the last bytes without a loop. */
  const unsigned char *rest = (const unsigned char *)text.bytes + at;
  size_t left = text.size - at;
  if (left >= 4) {
    uint32_t low, high;
    memcpy(&low, rest, 4);
    memcpy(&high, rest + left - 4, 4);
    word = (uint64_t)high << 32 | low;
  } else if (left > 0) {
    word = (uint64_t)rest[0] << 16 | (uint64_t)rest[left / 2] << 8 | rest[left - 1];
  }
  return (int64_t)(cp_std_scramble(hash ^ word) >> 2);
}

bool cp_std_string_ends_with(cp_value suffix, cp_value string) {
  cp_text part = cp_string_text(suffix), text = cp_string_text(string);
  return part.size <= text.size &&
         memcmp(text.bytes + text.size - part.size, part.bytes, part.size) == 0;
}

int64_t cp_std_string_find_last(cp_value wanted, cp_value string) {
  cp_text part = cp_string_text(wanted), text = cp_string_text(string);
  int64_t at = (int64_t)text.size - (int64_t)part.size;
  while (at >= 0 && memcmp(text.bytes + at, part.bytes, part.size) != 0) at--;
  return at < 0 ? -1 : at;
}

/* The offset `count` characters on from `at`, or the end. */
static size_t cp_std_advance(cp_text text, size_t at, int64_t count) {
  for (; count > 0 && at < text.size; count--) cp_std_decode(text.bytes, &at);
  return at;
}

cp_value cp_std_string_slice(int64_t from, int64_t to, cp_value string) {
  cp_text text = cp_string_text(string);
  size_t start = cp_std_advance(text, 0, from);
  return cp_string_slice(string, start, cp_std_advance(text, start, from < 0 ? to : to - from));
}

cp_value cp_std_string_drop(int64_t count, cp_value string) {
  cp_text text = cp_string_text(string);
  return cp_string_slice(string, cp_std_advance(text, 0, count), text.size);
}

/* The offset after the run of white space if `spaces`, and otherwise of other characters. */
static inline size_t cp_std_end_of_run(cp_text text, size_t at, bool spaces) {
  for (size_t next = at; at < text.size; at = next)
    if (cp_std_is_space(cp_std_decode(text.bytes, &next)) != spaces) break;
  return at;
}

cp_value cp_std_string_trim_start(cp_value string) {
  cp_text text = cp_string_text(string);
  return cp_string_slice(string, cp_std_end_of_run(text, 0, true), text.size);
}

cp_value cp_std_string_trim_end(cp_value string) {
  cp_text text = cp_string_text(string);
  size_t end = text.size;
  for (size_t before = end; end > 0; end = before)
    if (!cp_std_is_space(cp_std_decode_back(text.bytes, &before))) break;
  return cp_string_slice(string, 0, end);
}

cp_value cp_std_string_split(cp_value between, cp_value string) {
  cp_text separator = cp_string_text(between), text = cp_string_text(string);
  cp_std_builder pieces = {0};
  size_t at = 0;
  if (separator.size == 0) {
    for (size_t end; at < text.size; at = end) {
      end = cp_std_advance(text, at, 1);
      cp_std_append_value(&pieces, cp_string_slice(string, at, end));
    }
  } else {
    for (int64_t end; (end = cp_std_search(separator, at, text)) >= 0; at = end + separator.size)
      cp_std_append_value(&pieces, cp_string_slice(string, at, (size_t)end));
    cp_std_append_value(&pieces, cp_string_slice(string, at, text.size));
  }
  return cp_std_finish_array(&pieces);
}

cp_value cp_std_string_lines(cp_value string) {
  cp_text text = cp_string_text(string);
  cp_std_builder lines = {0};
  for (size_t at = 0, end; at < text.size; at = end + 1) {
    const char *feed = memchr(text.bytes + at, '\n', text.size - at);
    end = feed ? (size_t)(feed - text.bytes) : text.size;
    bool has_return = feed && end > at && feed[-1] == '\r';
    cp_std_append_value(&lines, cp_string_slice(string, at, end - has_return));
  }
  return cp_std_finish_array(&lines);
}

cp_value cp_std_string_words(cp_value string) {
  cp_text text = cp_string_text(string);
  cp_std_builder words = {0};
  for (size_t start, end = 0; (start = cp_std_end_of_run(text, end, true)) < text.size;) {
    end = cp_std_end_of_run(text, start, false);
    cp_std_append_value(&words, cp_string_slice(string, start, end));
  }
  return cp_std_finish_array(&words);
}

cp_value cp_std_string_code_points(cp_value string) {
  cp_text text = cp_string_text(string);
  cp_value codes = cp_array_new(cp_std_count_characters(text.bytes, text.size));
  for (size_t at = 0, i = 0; at < text.size; i++)
    cp_array_set(codes, i, cp_from_int(cp_std_decode(text.bytes, &at)));
  return codes;
}

cp_value cp_std_string_from_code_points(cp_value codes) {
  cp_std_builder builder = {0};
  for (size_t i = 0, length = cp_array_length(codes); i < length; i++)
    cp_std_append_character(&builder, cp_to_int(cp_array_get(codes, i)));
  return cp_std_finish_string(&builder);
}

cp_value cp_std_string_join(cp_value between, cp_value pieces) {
  size_t length = cp_array_length(pieces);
  if (length == 1) return cp_array_get(pieces, 0);
  cp_text separator = cp_string_text(between);
  cp_std_builder builder = {0};
  for (size_t i = 0; i < length; i++) {
    cp_text piece = cp_string_text(cp_array_get(pieces, i));
    if (i > 0) cp_std_append(&builder, separator.bytes, separator.size);
    cp_std_append(&builder, piece.bytes, piece.size);
  }
  return cp_std_finish_string(&builder);
}

cp_value cp_std_string_replace(cp_value wanted, cp_value instead, cp_value string) {
  cp_text old = cp_string_text(wanted), replacement = cp_string_text(instead);
  cp_text text = cp_string_text(string);
  cp_std_builder builder = {0};
  size_t at = 0;
  for (int64_t found; old.size > 0 && (found = cp_std_search(old, at, text)) >= 0;) {
    cp_std_append(&builder, text.bytes + at, (size_t)found - at);
    cp_std_append(&builder, replacement.bytes, replacement.size);
    at = (size_t)found + old.size;
  }
  if (at == 0) return string;
  cp_std_append(&builder, text.bytes + at, text.size - at);
  return cp_std_finish_string(&builder);
}

cp_value cp_std_string_reverse(cp_value string) {
  cp_text text = cp_string_text(string);
  cp_std_builder builder = {0};
  for (size_t at = text.size; at > 0;)
    cp_std_append_character(&builder, cp_std_decode_back(text.bytes, &at));
  return cp_std_finish_string(&builder);
}
