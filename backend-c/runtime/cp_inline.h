/* What generated code needs to know of strings and of std's buffers to use them in line. Offsets,
 * indices and code points are values, and so doubled. */
#ifndef CP_INLINE_H
#define CP_INLINE_H

/* A merely likely test leaves the other case enough weight to take registers from a loop. */
#if defined(__has_builtin)
#if __has_builtin(__builtin_expect_with_probability)
#define CP_NEARLY_ALWAYS(condition) __builtin_expect_with_probability(!!(condition), 1, 0.9999)
#endif
#endif
#ifndef CP_NEARLY_ALWAYS
#define CP_NEARLY_ALWAYS(condition) __builtin_expect(!!(condition), 1)
#endif

/* A rope is left to C, which makes it a suffix of a flat string: see string.c. */
#define CP_FLAT_BYTES(string) ((char *)&CP_SLOT(string, 1))
#define CP_LEAF_BYTES(string)                                                                      \
  (CP_HAS_KIND(string, CP_KIND_STRING)                                                             \
       ? CP_FLAT_BYTES(string)                                                                     \
       : CP_FLAT_BYTES(CP_SLOT(string, 1)) + CP_UNTAG(CP_SLOT(string, 2)))
#define CP_HAS_BYTE(string, offset)                                                                \
  (!CP_HAS_KIND(string, CP_KIND_ROPE) && (uint64_t)(offset) < (uint64_t)CP_SLOT(string, 0))
#define CP_BYTE(string, offset) ((const unsigned char *)CP_LEAF_BYTES(string))[CP_UNTAG(offset)]
#define CP_HAS_ASCII(string, offset) (CP_HAS_BYTE(string, offset) && CP_BYTE(string, offset) < 128)

#define CP_IS_WITHIN(code, low, high) ((uint64_t)(code) - 2 * (low) <= 2 * ((high) - (low)))
#define CP_IS_ASCII_LETTER(code) CP_IS_WITHIN((code) | 64, 'a', 'z')

/* As stdlib/c/buffer.c lays it out, in slots that come after the count that cp.h keeps. */
#define CP_BUFFER_LENGTH(buffer) CP_SLOT(buffer, 1)
#define CP_BUFFER_SLOTS(buffer) CP_SLOT(buffer, 2)
#define CP_BUFFER_DOUBLES(buffer) CP_SLOT(buffer, 3)
#define CP_BUFFER_DATA(buffer) CP_SLOT(buffer, 4)
#define CP_BUFFER_HAS_ROOM(buffer) (CP_BUFFER_LENGTH(buffer) < CP_SLOT(CP_BUFFER_SLOTS(buffer), 0))
#define CP_BUFFER_AT(type, holder, index)                                                          \
  (*(type *)(void *)((char *)&CP_SLOT(holder, 1) + 4 * (uint64_t)(index)))

#define CP_STORE_SCALAR(slot, value) (*(slot) = (value))

#endif
