/* What C code needs to work with CP values. docs/c-interop.md has the calling convention.
 *
 * Nothing is collected during a foreign call, so a cp_value, and any pointer into one, is good
 * until the function returns, and no longer. To keep a value, put it in a slots object that the CP
 * program holds. Call these functions only on the thread that CP called, and not from a finaliser.
 *
 * A wrong index, or a value of the wrong kind, is a run-time failure at the CP call. */
#ifndef CP_H
#define CP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifndef CP_VALUE_DEFINED
#define CP_VALUE_DEFINED
typedef int64_t cp_value;
#endif

/* The range of Int. */
#define CP_INT_MAX (((int64_t)1 << 62) - 1)
#define CP_INT_MIN (-CP_INT_MAX - 1)

/* Numbers and truth values, as the elements of arrays and slots. */
cp_value cp_from_int(int64_t integer);
cp_value cp_from_double(double number);
cp_value cp_from_bool(bool truth);
int64_t cp_to_int(cp_value value);
double cp_to_double(cp_value value);
bool cp_to_bool(cp_value value);

/* Strings are immutable, and always valid UTF-8. Sizes and offsets are in bytes. */

/* Copies `size` bytes. Each ill-formed sequence becomes U+FFFD. */
cp_value cp_string_new(const char *bytes, size_t size);
/* The same for text that ends with a NUL. */
cp_value cp_string_from(const char *text);
size_t cp_string_size(cp_value string);
/* The bytes are followed by a NUL, and may contain others. */
const char *cp_string_bytes(cp_value string);
/* Both at once. */
typedef struct cp_text {
  const char *bytes;
  size_t size;
} cp_text;
cp_text cp_string_text(cp_value string);
/* The part from `from` up to `to`, which must lie between characters. */
cp_value cp_string_slice(cp_value string, size_t from, size_t to);

/* How many bytes at the start are well-formed UTF-8. */
size_t cp_valid_utf8(const char *bytes, size_t size);

/* Binary data is immutable, and CP sees it as the type Bytes of std.bytes. */

/* Copies `size` bytes. */
cp_value cp_binary_new(const void *bytes, size_t size);
/* The bytes, which are followed by a NUL. */
cp_text cp_binary_data(cp_value binary);
/* These two have the costs of cp_string_slice and of `++` on strings. */
cp_value cp_binary_slice(cp_value binary, size_t from, size_t to);
cp_value cp_binary_append(cp_value front, cp_value back);

/* Arrays are immutable once CP has seen them. */

/* Set every element of a new array before returning it. */
cp_value cp_array_new(size_t length);
void cp_array_set(cp_value array, size_t index, cp_value element);
/* The same, with the address of the elements, which may be set there until the function returns. */
cp_value cp_array_start(size_t length, cp_value **elements);
/* An empty array that CP can extend by `room` elements, with `++ [x]`, before any is copied. */
cp_value cp_array_with_room(size_t room);
size_t cp_array_length(cp_value array);
cp_value cp_array_get(cp_value array, size_t index);
/* Copies all of the elements to `out`. */
void cp_array_read(cp_value array, cp_value *out);
/* The elements from `from` up to `to`. The result may share them with `array`: do not set them. */
cp_value cp_array_slice(cp_value array, size_t from, size_t to);

/* Slots are a mutable row of values that the collector looks after. They start as the integer 0.
 * CP sees them as a foreign type. */

cp_value cp_slots_new(size_t count);
/* As cp_array_start. */
cp_value cp_slots_start(size_t count, cp_value **values);
size_t cp_slots_count(cp_value slots);
cp_value cp_slots_get(cp_value slots, size_t index);
void cp_slots_set(cp_value slots, size_t index, cp_value value);
/* All of the slots, for reading only. */
const cp_value *cp_slots_values(cp_value slots);

/* A handle holds a C pointer. CP sees it as a foreign type. */

/* `finalise`, unless it is NULL, is given the pointer once: when the handle is closed, some time
 * after it becomes unreachable, or when the program ends without a failure. */
cp_value cp_handle_new(void *pointer, void (*finalise)(void *pointer));
/* NULL once the handle is closed. */
void *cp_handle_pointer(cp_value handle);
/* Finalises the handle now. Closing it again does nothing. */
void cp_handle_close(cp_value handle);

/* Memory that counts against the program's limit. As realloc and free, with which they do not mix,
 * except that running out is a run-time failure. A finaliser may call cp_free. */
void *cp_reallocate(void *memory, size_t size);
void cp_free(void *memory);

/* The program */

/* These write to stdout, flush it, and write to stderr. Unlike C's own functions, they wait if the
 * stream is non-blocking and full. They give false, and set errno, if it cannot be written. */
bool cp_write_output(const char *bytes, size_t size);
bool cp_flush_output(void);
bool cp_write_errors(const char *bytes, size_t size);

/* The command line, as `main` received it: it starts with the program and ends with NULL. */
char *const *cp_arguments(void);
/* Runs the finalisers, flushes the output and ends the program. */
__attribute__((noreturn)) void cp_exit(int status);
/* A run-time failure at the position of the CP call, with a message as for printf. */
__attribute__((noreturn, format(printf, 1, 2))) void cp_fail(const char *format, ...);

#endif
