/* The prelude's output and failure. */
#include "common.h"

void cp_std_print(cp_value string) {
  cp_text text = cp_string_text(string);
  cp_std_check_output(cp_write_output(text.bytes, text.size));
}

void cp_std_println(cp_value string) {
  cp_std_print(string);
  cp_std_check_output(cp_write_output("\n", 1));
}

void cp_std_error(cp_value message) { cp_fail("%s", cp_string_bytes(message)); }
