/* The functions of std.fs that work on whole files and directories. One that fails records an error
 * and gives an empty value. */
#include "names.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif

/* Whether it is a file, whether it is a directory, its size, and when it last changed. */
cp_value cp_std_fs_status(bool follows_links, cp_value path) {
  const char *name = cp_std_path(path, "look at");
  struct stat status;
  if (!name) return cp_array_new(0);
  if ((follows_links ? stat(name, &status) : lstat(name, &status)) != 0)
    return cp_std_record_error(errno, "look at", name), cp_array_new(0);
  double facts[] = {S_ISREG(status.st_mode), S_ISDIR(status.st_mode), (double)status.st_size,
                    (double)status.st_mtim.tv_sec + (double)status.st_mtim.tv_nsec / 1e9};
  cp_value array = cp_array_new(4);
  for (size_t i = 0; i < 4; i++) cp_array_set(array, i, cp_from_double(facts[i]));
  return array;
}

cp_value cp_std_fs_list(cp_value path) {
  const char *name = cp_std_path(path, "list");
  if (!name) return cp_array_new(0);
  DIR *directory = opendir(name);
  if (!directory) return cp_std_record_error(errno, "list", name), cp_array_new(0);
  cp_std_builder names = {0};
  for (struct dirent *entry; errno = 0, (entry = readdir(directory));)
    if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
      cp_std_append_value(&names, cp_std_string_of_name(entry->d_name));
  if (errno) cp_std_record_error(errno, "list", name);
  closedir(directory);
  return cp_std_finish_array(&names);
}

static bool cp_std_ensure_directory(const char *name) {
  if (mkdir(name, 0777) == 0) return true;
  int number = errno;
  struct stat status;
  if (stat(name, &status) == 0 && S_ISDIR(status.st_mode)) return true;
  cp_std_record_error(number, "create the directory", name);
  return false;
}

void cp_std_fs_create_directory(cp_value path) {
  const char *name = cp_std_path(path, "create");
  if (!name) return;
  char *prefix = strcpy(cp_reallocate(NULL, strlen(name) + 1), name);
  for (char *slash = prefix + strspn(prefix, "/");; *slash++ = '/') {
    slash = strchr(slash, '/');
    if (slash) *slash = '\0';
    if (!cp_std_ensure_directory(prefix) || !slash) break;
  }
  cp_free(prefix);
}

void cp_std_fs_remove(cp_value path) {
  const char *name = cp_std_path(path, "remove");
  if (name && remove(name) != 0) cp_std_record_error(errno, "remove", name);
}

static void cp_std_record_error_of_two(int number, const char *action, const char *from,
                                       const char *to) {
  size_t size = strlen(from) + strlen(to) + sizeof " to ";
  char *both = cp_reallocate(NULL, size);
  snprintf(both, size, "%s to %s", from, to);
  cp_std_record_error(number, action, both);
  cp_free(both);
}

void cp_std_fs_rename(cp_value from_path, cp_value to_path) {
  const char *from = cp_std_path(from_path, "rename"), *to = cp_std_path(to_path, "rename to");
  if (from && to && rename(from, to) != 0) cp_std_record_error_of_two(errno, "rename", from, to);
}

/* Each of these two returns 0, or the number of an error. */
static int cp_std_copy_bytes(int source, int target) {
  char block[64 << 10];
  for (ssize_t size; (size = read(source, block, sizeof block)) != 0;) {
    if (size < 0 && errno != EINTR) return errno;
    for (ssize_t at = 0; at < size;) {
      ssize_t written = write(target, block + at, (size_t)(size - at));
      if (written < 0 && errno != EINTR) return errno;
      if (written > 0) at += written;
    }
  }
  return 0;
}

static int cp_std_copy_to(int source, const char *to) {
  struct stat old, existing;
  if (fstat(source, &old) != 0) return errno;
  if (S_ISDIR(old.st_mode)) return EISDIR;
  /* A file is its own copy, and emptying the target would lose it. */
  if (stat(to, &existing) == 0 && existing.st_dev == old.st_dev && existing.st_ino == old.st_ino)
    return 0;
  int target = open(to, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, old.st_mode & 0777);
  if (target < 0) return errno;
  int number = cp_std_copy_bytes(source, target);
  return close(target) != 0 && !number ? errno : number;
}

void cp_std_fs_copy(cp_value from_path, cp_value to_path) {
  const char *from = cp_std_path(from_path, "copy"), *to = cp_std_path(to_path, "copy to");
  if (!from || !to) return;
  int source = open(from, O_RDONLY | O_CLOEXEC);
  int number = source < 0 ? errno : cp_std_copy_to(source, to);
  if (source >= 0) close(source);
  if (number) cp_std_record_error_of_two(number, "copy", from, to);
}

cp_value cp_std_fs_real_path(cp_value path) {
  const char *name = cp_std_path(path, "resolve");
  char *real = name ? realpath(name, NULL) : NULL;
  if (name && !real) cp_std_record_error(errno, "resolve", name);
  cp_value string = cp_std_string_of_name(real ? real : "");
  free(real);
  return string;
}
