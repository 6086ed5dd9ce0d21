/* What the C files of the standard library share. It comes before any other header, since it
 * selects the system's interfaces. Names start with cp_std_, even static ones, because all of a
 * program's C can be joined into one file. */
#ifndef CP_STD_COMMON_H
#define CP_STD_COMMON_H

#ifndef _GNU_SOURCE
#define _GNU_SOURCE 1
#endif

#include "cp.h"

#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

/* The nearest position from 0 to `limit`. */
static inline size_t cp_std_clamp(int64_t position, size_t limit) {
  return position < 0 ? 0 : (uint64_t)position > limit ? limit : (size_t)position;
}

static inline void cp_std_check_index(int64_t index, size_t length, const char *holder) {
  if ((uint64_t)index >= length)
    cp_fail("index %" PRId64 " is out of range for %s of length %zu", index, holder, length);
}

/* C writes and reads numbers by the locale, which foreign code may have set. This gives the thread
 * the standard one, until the result is handed to uselocale. */
static inline locale_t cp_std_use_standard_locale(void) {
  static locale_t standard;
  if (!standard) standard = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  return uselocale(standard);
}

static inline void cp_std_check_output(bool succeeded) {
  if (!succeeded) cp_fail("cannot write to standard output: %s", strerror(errno));
}

/* An array of one element, which is how C gives CP an optional value. */
static inline cp_value cp_std_singleton(cp_value element) {
  cp_value array = cp_array_new(1);
  cp_array_set(array, 0, element);
  return array;
}

/* A bijection in which each bit of the input affects each bit of the output, that of SplitMix64. */
static inline uint64_t cp_std_scramble(uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return bits ^ bits >> 31;
}

/* Bytes that are being gathered, in memory from cp_reallocate. They start as {0}. */
typedef struct cp_std_builder {
  char *bytes;
  size_t size, capacity;
} cp_std_builder;

/* Makes room for `size` more bytes, and returns where they go. */
static inline char *cp_std_reserve(cp_std_builder *builder, size_t size) {
  if (!builder->bytes || size > builder->capacity - builder->size) {
    size_t capacity = builder->size + size + builder->size / 2 + 64;
    builder->bytes = cp_reallocate(builder->bytes, capacity);
    builder->capacity = capacity;
  }
  return builder->bytes + builder->size;
}

static inline void cp_std_append(cp_std_builder *builder, const void *bytes, size_t size) {
  memcpy(cp_std_reserve(builder, size), bytes, size);
  builder->size += size;
}

static inline void cp_std_drop_front(cp_std_builder *builder, size_t size) {
  if (size > 0) memmove(builder->bytes, builder->bytes + size, builder->size -= size);
}

/* Gives back the room that is left in a large builder, before its bytes are copied to the heap. */
static inline void cp_std_trim(cp_std_builder *builder) {
  if (builder->capacity - builder->size < (size_t)1 << 20) return;
  builder->bytes = cp_reallocate(builder->bytes, builder->size);
  builder->capacity = builder->size;
}

static inline cp_value cp_std_finish_binary(cp_std_builder *builder) {
  cp_std_trim(builder);
  cp_value binary = cp_binary_new(builder->bytes, builder->size);
  cp_free(builder->bytes);
  return binary;
}

static inline cp_value cp_std_finish_string(cp_std_builder *builder) {
  cp_std_trim(builder);
  cp_value string = cp_string_new(builder->bytes, builder->size);
  cp_free(builder->bytes);
  return string;
}

static inline void cp_std_append_value(cp_std_builder *builder, cp_value value) {
  cp_std_append(builder, &value, sizeof value);
}

static inline cp_value cp_std_finish_array(cp_std_builder *builder) {
  cp_std_trim(builder);
  size_t length = builder->size / sizeof(cp_value);
  cp_value array = cp_array_new(length);
  for (size_t i = 0; i < length; i++)
    cp_array_set(array, i, ((cp_value *)(void *)builder->bytes)[i]);
  cp_free(builder->bytes);
  return array;
}

static inline cp_value cp_std_array_of_bytes(const char *bytes, size_t size) {
  cp_value array = cp_array_new(size);
  for (size_t i = 0; i < size; i++) cp_array_set(array, i, cp_from_int((unsigned char)bytes[i]));
  return array;
}

/* Records why something could not be done to a path, for CP to take as an io.Error. It is defined
 * in error.c, which every module that can fail in this way brings in. */
void cp_std_record_error(int number, const char *action, const char *path);

#endif
