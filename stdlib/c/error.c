/* The first error that the system reported since CP last asked, as the fields of an io.Error. */
#include "common.h"

static const char *cp_std_error_kind;
static cp_std_builder cp_std_error_message;

static const char *cp_std_kind_of(int number) {
  switch (number) {
  case ENOENT: return "not found";
  case EACCES:
  case EPERM:
  case EROFS: return "permission denied";
  case EEXIST: return "already exists";
  case EISDIR: return "is a directory";
  case ENOTDIR: return "not a directory";
  case ENOTEMPTY: return "not empty";
  case ENOSPC:
  case EDQUOT: return "no space";
  default: return "other";
  }
}

void cp_std_record_error(int number, const char *action, const char *path) {
  if (cp_std_error_kind) return;
  cp_std_error_kind = cp_std_kind_of(number);
  const char *pieces[] = {"cannot ", action, " ", path, ": ", strerror(number)};
  for (size_t i = 0; i < sizeof pieces / sizeof *pieces; i++)
    cp_std_append(&cp_std_error_message, pieces[i], strlen(pieces[i]));
}

/* The kind and the message, or nothing. */
cp_value cp_std_take_error(void) {
  if (!cp_std_error_kind) return cp_array_new(0);
  cp_value fields = cp_array_new(2);
  cp_array_set(fields, 0, cp_string_from(cp_std_error_kind));
  cp_array_set(fields, 1, cp_std_finish_string(&cp_std_error_message));
  cp_std_error_kind = NULL;
  cp_std_error_message = (cp_std_builder){0};
  return fields;
}
