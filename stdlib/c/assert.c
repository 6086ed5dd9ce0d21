/* std.test and std.debug. Failing here, not in CP, puts the failure at the caller's position. */
#include "text.h"

/* The string in quotes, with its line ends and other control characters made visible. */
static const char *cp_std_quoted(cp_value string) {
  cp_text text = cp_string_text(string);
  cp_std_builder builder = {0};
  cp_std_append(&builder, "\"", 1);
  for (size_t i = 0; i < text.size; i++) {
    static const char plain[] = "\"\\\n\t\r", escaped[] = "\"\\ntr";
    unsigned char byte = (unsigned char)text.bytes[i];
    const char *special = memchr(plain, byte, sizeof plain - 1);
    char piece[8] = {(char)byte};
    if (special) snprintf(piece, sizeof piece, "\\%c", escaped[special - plain]);
    else if (byte < 0x20 || byte == 0x7F) snprintf(piece, sizeof piece, "\\u{%X}", byte);
    cp_std_append(&builder, piece, strlen(piece));
  }
  cp_std_append(&builder, "\"", 1);
  return cp_string_bytes(cp_std_finish_string(&builder));
}

void cp_std_test_assert(bool condition) {
  if (!condition) cp_fail("assertion failed");
}

void cp_std_test_equal(cp_value expected, cp_value actual) {
  cp_text a = cp_string_text(expected), b = cp_string_text(actual);
  if (a.size != b.size || memcmp(a.bytes, b.bytes, a.size) != 0)
    cp_fail("assertion failed: expected %s, found %s", cp_std_quoted(expected),
            cp_std_quoted(actual));
}

void cp_std_test_equal_int(int64_t expected, int64_t actual) {
  if (expected != actual)
    cp_fail("assertion failed: expected %" PRId64 ", found %" PRId64, expected, actual);
}

void cp_std_test_near(double tolerance, double expected, double actual) {
  if (expected == actual || (expected - actual <= tolerance && actual - expected <= tolerance))
    return;
  char message[128];
  locale_t usual = cp_std_use_standard_locale();
  snprintf(message, sizeof message, "expected %.15g within %g, found %.17g", expected, tolerance,
           actual);
  uselocale(usual);
  cp_fail("assertion failed: %s", message);
}

void cp_std_test_fail(cp_value message) {
  cp_fail("assertion failed: %s", cp_string_bytes(message));
}

void cp_std_debug_write(cp_value message) {
  cp_std_check_output(cp_flush_output());
  cp_write_errors(cp_string_bytes(message), cp_string_size(message));
  cp_write_errors("\n", 1);
}

cp_value cp_std_debug_check(bool condition, cp_value message, cp_value value) {
  if (!condition) cp_fail("check failed: %s", cp_string_bytes(message));
  return value;
}

void cp_std_debug_todo(cp_value note) { cp_fail("not written yet: %s", cp_string_bytes(note)); }
