/* std.process. */
#include "common.h"

cp_value cp_std_process_arguments(int64_t first) {
  char *const *arguments = cp_arguments();
  cp_std_builder strings = {0};
  for (int64_t i = 0; arguments[i]; i++)
    if (i >= first) cp_std_append_value(&strings, cp_string_from(arguments[i]));
  return cp_std_finish_array(&strings);
}

cp_value cp_std_process_environment(cp_value name) {
  const char *bytes = cp_string_bytes(name);
  const char *value = strcspn(bytes, "=") == cp_string_size(name) ? getenv(bytes) : NULL;
  return value ? cp_std_singleton(cp_string_from(value)) : cp_array_new(0);
}

void cp_std_process_exit(int64_t status) {
  if (status < 0 || status > 255) cp_fail("the exit status %" PRId64 " is out of range", status);
  cp_exit((int)status);
}
