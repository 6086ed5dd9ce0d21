/* How much memory the process may use before the system kills it, and how much C code holds.
 *
 * On Linux the limit is the least among the process's control group and those above it, in either
 * version of the hierarchy. */
#include "cp_private.h"

#include <fcntl.h>

#define CP_LONGEST_PATH 4096

typedef struct cp_hierarchy {
  const char *type, *usual_mount, *limit_file;
} cp_hierarchy;

static const cp_hierarchy cp_cgroup_v1 = {"cgroup", "/sys/fs/cgroup/memory",
                                          "memory.limit_in_bytes"};
static const cp_hierarchy cp_cgroup_v2 = {"cgroup2", "/sys/fs/cgroup", "memory.max"};

/* Lowers `*limit` to the number in a file, and says whether there is such a file. */
static bool cp_lower_to_file(const char *path, size_t *limit) {
  char text[32];
  int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return false;
  ssize_t size = read(file, text, sizeof text);
  close(file);
  size_t number = 0;
  for (ssize_t i = 0; i < size && text[i] >= '0' && text[i] <= '9'; i++)
    number = 10 * number + (size_t)(text[i] - '0');
  if (number > 0) *limit = cp_min(*limit, number);
  return true;
}

/* Visits a group and those above it, and says whether the group itself was found. */
static bool cp_lower_to_groups(const cp_hierarchy *hierarchy, const char *mount, const char *group,
                               size_t *limit) {
  char path[CP_LONGEST_PATH];
  bool is_found = false;
  int whole = strcmp(group, "/") == 0 ? 0 : (int)strlen(group);
  for (int end = whole; end >= 0; end--) {
    if (end < whole && group[end] != '/') continue;
    int size = snprintf(path, sizeof path, "%s%.*s/%s", mount, end, group, hierarchy->limit_file);
    if (size < CP_LONGEST_PATH && cp_lower_to_file(path, limit)) is_found |= end == whole;
  }
  return is_found;
}

static bool cp_lists_memory(const char *list) {
  for (const char *at = list; (at = strstr(at, "memory")); at++)
    if ((at == list || at[-1] == ',') && (at[6] == ',' || at[6] == '\0')) return true;
  return false;
}

/* The table of mounts writes a space in a path as \040. */
static char *cp_unescape_path(char *path) {
  for (char *from = path, *to = path;; to++) {
    if (*from == '\\' && strspn(from + 1, "01234567") >= 3)
      *to = (char)((from[1] & 7) << 6 | (from[2] & 7) << 3 | (from[3] & 7)), from += 4;
    else if (!(*to = *from++)) return path;
  }
}

/* A line is `ID PARENT DEVICE ROOT MOUNT OPTIONS… - TYPE SOURCE OPTIONS`, where ROOT is the group
 * that appears at MOUNT. */
static void cp_lower_to_mounted_groups(const cp_hierarchy *hierarchy, const char *group,
                                       size_t *limit) {
  FILE *mounts = fopen("/proc/self/mountinfo", "re");
  if (!mounts) return;
  char *line = NULL;
  for (size_t room = 0; getline(&line, &room, mounts) > 0;) {
    char *fields[32], *rest = line;
    size_t count = 0;
    while (count < 32 && (fields[count] = strsep(&rest, " \n")) && *fields[count]) count++;
    if (count < 9 || strcmp(fields[count - 3], hierarchy->type) != 0) continue;
    if (hierarchy == &cp_cgroup_v1 && !cp_lists_memory(fields[count - 1])) continue;
    const char *root = cp_unescape_path(fields[3]);
    size_t above = strcmp(root, "/") == 0 ? 0 : strlen(root);
    if (strncmp(group, root, above) == 0 && (group[above] == '/' || group[above] == '\0'))
      cp_lower_to_groups(hierarchy, cp_unescape_path(fields[4]), group + above, limit);
  }
  free(line);
  fclose(mounts);
}

/* A line is `ID:CONTROLLERS:GROUP`, with no controllers in version 2. */
static void cp_lower_to_own_groups(size_t *limit) {
  FILE *groups = fopen("/proc/self/cgroup", "re");
  if (!groups) {
    if (!cp_lower_to_groups(&cp_cgroup_v2, cp_cgroup_v2.usual_mount, "/", limit))
      cp_lower_to_groups(&cp_cgroup_v1, cp_cgroup_v1.usual_mount, "/", limit);
    return;
  }
  char *line = NULL;
  for (size_t room = 0; getline(&line, &room, groups) > 0;) {
    char *rest = line;
    strsep(&rest, ":");
    const char *controllers = strsep(&rest, ":"), *group = strsep(&rest, "\n");
    if (!group || (*controllers && !cp_lists_memory(controllers))) continue;
    const cp_hierarchy *hierarchy = *controllers ? &cp_cgroup_v1 : &cp_cgroup_v2;
    /* The table of mounts is slow to read, and seldom needed. */
    if (!cp_lower_to_groups(hierarchy, hierarchy->usual_mount, group, limit))
      cp_lower_to_mounted_groups(hierarchy, group, limit);
    /* A controller belongs to one hierarchy, and those of version 1 are listed first. */
    if (*controllers) break;
  }
  free(line);
  fclose(groups);
}

size_t cp_physical_memory(void) {
  long pages = sysconf(_SC_PHYS_PAGES);
  size_t limit = pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) : 4096 * CP_MB;
  cp_lower_to_own_groups(&limit);
  return limit;
}

/* What precedes the memory that cp_reallocate gives. */
typedef union cp_counted {
  size_t size;
  long double alignment;
} cp_counted;

/* The least that C code has held since it last brought on a collection. */
static size_t cp_least_foreign;

void *cp_reallocate(void *memory, size_t size) {
  cp_counted *block = memory ? (cp_counted *)memory - 1 : NULL;
  size_t others = cp_memory.foreign - (block ? block->size : 0);
  /* The old half counts twice, since the spare one keeps as much for the next major collection. */
  size_t used = others + cp_large_objects.bytes + 2 * cp_space_used(&cp_memory.old);
  size_t usable = cp_memory.budget / 8 * 7;
  /* Small blocks fit in the rest, so that a full heap can still open a file or report an error. */
  if (size > cp_max(usable - cp_min(usable, used), others < CP_MB ? 256 * CP_KB : 0))
    cp_fail_memory();
  block = realloc(block, sizeof *block + size);
  if (!block) cp_fail_memory();
  block->size = size;
  cp_memory.foreign = others + size;
  /* It may be held by handles that are no longer reachable. */
  cp_least_foreign = cp_min(cp_least_foreign, cp_memory.foreign);
  size_t growth = cp_memory.foreign - cp_least_foreign;
  if (growth > cp_max(cp_min(16 * CP_MB, usable / 8), used - others + cp_least_foreign)) {
    cp_request_collection(true);
    cp_least_foreign = cp_memory.foreign;
  }
  return block + 1;
}

void cp_free(void *memory) {
  if (!memory) return;
  cp_counted *block = (cp_counted *)memory - 1;
  cp_memory.foreign -= block->size;
  free(block);
}
