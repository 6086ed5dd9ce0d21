/* The functions of std.process on the running program. */
#include "names.h"

#include <unistd.h>

#ifdef __APPLE__
extern char **environ;
#endif

static cp_value cp_std_strings_of_names(char *const *names, int64_t first) {
  cp_std_builder strings = {0};
  for (int64_t i = 0; names && names[i]; i++)
    if (i >= first) cp_std_append_value(&strings, cp_std_string_of_name(names[i]));
  return cp_std_finish_array(&strings);
}

cp_value cp_std_process_arguments(int64_t first) {
  return cp_std_strings_of_names(cp_arguments(), first);
}

/* Each as `NAME=VALUE`. */
cp_value cp_std_process_variables(void) { return cp_std_strings_of_names(environ, 0); }

cp_value cp_std_process_environment(cp_value string) {
  const char *name = cp_std_name_of(string);
  const char *value = name && !strchr(name, '=') ? getenv(name) : NULL;
  return value ? cp_std_singleton(cp_std_string_of_name(value)) : cp_array_new(0);
}

void cp_std_process_exit(int64_t status) {
  if (status < 0 || status > 255) cp_fail("the exit status %" PRId64 " is out of range", status);
  cp_exit((int)status);
}
