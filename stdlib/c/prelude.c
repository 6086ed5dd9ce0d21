/* The prelude's output and failure. */
#include "common.h"

void cp_std_print(cp_value text) {
  size_t size = cp_string_size(text);
  cp_std_check_output(fwrite(cp_string_bytes(text), 1, size, stdout) == size);
}

void cp_std_println(cp_value text) {
  cp_std_print(text);
  cp_std_check_output(putchar('\n') != EOF);
}

void cp_std_error(cp_value message) { cp_fail("%s", cp_string_bytes(message)); }
