/* The children of std.process.
 *
 * A child blocks when a pipe that it writes is full, and then stops reading too. So whenever the
 * program waits for one of a child's streams, or for its end, it also serves the others: it queues
 * what the child writes, and hands over what has been queued for it. */
#include "names.h"
#include "pipe.h"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define CP_STD_PIPE_BLOCK ((size_t)64 << 10)
#define CP_STD_RUNNING (-1)

typedef struct cp_std_child {
  pid_t id;
  int status;
  int holders;
  int input_error;      /* the first that the program has not been told of */
  cp_std_pipe pipes[3]; /* by the number of the child's stream */
  struct cp_std_child *next_abandoned;
} cp_std_child;

/* The children that nothing holds, and whose end has yet to be collected from the system. */
static cp_std_child *cp_std_abandoned;

/* Streams */

static size_t cp_std_queued(const cp_std_pipe *pipe) { return pipe->queued.size - pipe->start; }

static void cp_std_dequeue(cp_std_pipe *pipe, size_t size) {
  pipe->start += size;
  if (pipe->start < cp_std_queued(pipe)) return;
  cp_std_drop_front(&pipe->queued, pipe->start);
  pipe->start = 0;
}

static void cp_std_shut(cp_std_pipe *pipe) {
  if (pipe->file >= 0) close(pipe->file);
  pipe->file = -1;
}

/* A child need not read its input, and that must not end the program as a closed stdout does. */
static void cp_std_feed(cp_std_child *child) {
  cp_std_pipe *input = &child->pipes[STDIN_FILENO];
  struct sigaction usual;
  sigaction(SIGPIPE, &(struct sigaction){.sa_handler = SIG_IGN}, &usual);
  ssize_t size = write(input->file, input->queued.bytes + input->start, cp_std_queued(input));
  int number = errno;
  sigaction(SIGPIPE, &usual, NULL);
  if (size >= 0) {
    cp_std_dequeue(input, (size_t)size);
  } else if (number != EAGAIN && number != EINTR) {
    child->input_error = number;
    cp_std_dequeue(input, cp_std_queued(input));
  }
}

static void cp_std_drain(cp_std_pipe *output) {
  char *room = cp_std_reserve(&output->queued, CP_STD_PIPE_BLOCK);
  ssize_t size = read(output->file, room, CP_STD_PIPE_BLOCK);
  if (size > 0) output->queued.size += (size_t)size;
  else if (size == 0 || (errno != EAGAIN && errno != EINTR)) cp_std_shut(output);
}

/* Waits until some stream can move, or for so many milliseconds, and moves those that can. */
static void cp_std_serve(cp_std_child *child, int patience) {
  cp_std_pipe *pipes = child->pipes;
  struct pollfd waits[] = {{cp_std_queued(&pipes[0]) > 0 ? pipes[0].file : -1, POLLOUT, 0},
                           {pipes[1].file, POLLIN, 0},
                           {pipes[2].file, POLLIN, 0}};
  if (poll(waits, 3, patience) <= 0) return;
  if (waits[0].revents) cp_std_feed(child);
  for (int i = 1; i < 3; i++)
    if (waits[i].revents) cp_std_drain(&pipes[i]);
}

static ssize_t cp_std_pipe_receive(cp_std_pipe *pipe, char *room, size_t size) {
  while (cp_std_queued(pipe) == 0 && pipe->file >= 0) cp_std_serve(pipe->child, -1);
  if (size > cp_std_queued(pipe)) size = cp_std_queued(pipe);
  if (size > 0) memcpy(room, pipe->queued.bytes + pipe->start, size);
  cp_std_dequeue(pipe, size);
  return (ssize_t)size;
}

static bool cp_std_pipe_flush(cp_std_pipe *pipe) {
  while (cp_std_queued(pipe) > 0) cp_std_serve(pipe->child, -1);
  errno = pipe->child->input_error;
  pipe->child->input_error = 0;
  return errno == 0;
}

static bool cp_std_pipe_send(cp_std_pipe *pipe, const char *bytes, size_t size) {
  if (pipe->file < 0) return errno = EPIPE, false;
  cp_std_append(&pipe->queued, bytes, size);
  return cp_std_queued(pipe) < CP_STD_PIPE_BLOCK || cp_std_pipe_flush(pipe);
}

static bool cp_std_pipe_close(cp_std_pipe *pipe) {
  bool is_written = pipe != &pipe->child->pipes[STDIN_FILENO] || cp_std_pipe_flush(pipe);
  int number = errno;
  cp_std_shut(pipe);
  return errno = number, is_written;
}

/* Ends */

static bool cp_std_has_ended(cp_std_child *child, int options) {
  int status;
  if (child->status == CP_STD_RUNNING) {
    pid_t ended = waitpid(child->id, &status, options);
    if (ended > 0)
      child->status = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
    /* Foreign code has collected it, and its status with it. */
    else if (ended < 0 && errno != EINTR) child->status = 255;
  }
  return child->status != CP_STD_RUNNING;
}

static void cp_std_collect_abandoned(void) {
  for (cp_std_child **link = &cp_std_abandoned, *child; (child = *link);)
    if (cp_std_has_ended(child, WNOHANG)) *link = child->next_abandoned, cp_free(child);
    else link = &child->next_abandoned;
}

static void cp_std_release_child(void *pointer) {
  cp_std_child *child = pointer;
  if (--child->holders > 0) return;
  /* Less than a block is queued, for which a pipe has room if the child has kept up. */
  if (cp_std_queued(&child->pipes[STDIN_FILENO]) > 0) cp_std_feed(child);
  for (int i = 0; i < 3; i++) cp_std_shut(&child->pipes[i]), cp_free(child->pipes[i].queued.bytes);
  child->next_abandoned = cp_std_abandoned;
  cp_std_abandoned = child;
  cp_std_collect_abandoned();
}

static void cp_std_pipe_hold(cp_std_pipe *pipe) { pipe->child->holders++; }
static void cp_std_pipe_release(cp_std_pipe *pipe) { cp_std_release_child(pipe->child); }

static const cp_std_pipe_methods cp_std_child_methods = {
    cp_std_pipe_receive, cp_std_pipe_send, cp_std_pipe_flush,
    cp_std_pipe_close,   cp_std_pipe_hold, cp_std_pipe_release};

/* The streams do not show the end: a child may close them early, or leave them to its own child. */
int64_t cp_std_child_wait(cp_value handle) {
  cp_std_child *child = cp_handle_pointer(handle);
  cp_std_pipe *pipes = child->pipes;
  cp_std_check_output(cp_flush_output());
  for (int patience = 1;; patience += patience < 20) {
    if (cp_std_queued(&pipes[0]) == 0) cp_std_shut(&pipes[0]);
    bool has_streams = pipes[0].file >= 0 || pipes[1].file >= 0 || pipes[2].file >= 0;
    if (cp_std_has_ended(child, has_streams ? WNOHANG : 0)) return child->status;
    if (has_streams) cp_std_serve(child, patience);
  }
}

/* Once its end is collected, its number may be another process's. */
void cp_std_child_signal(int64_t number, cp_value handle) {
  cp_std_child *child = cp_handle_pointer(handle);
  if (!cp_std_has_ended(child, WNOHANG)) kill(child->id, (int)number);
}

static void cp_std_release_pipe(void *pointer) { cp_std_pipe_release(pointer); }

cp_value cp_std_child_pipe(int64_t stream, cp_value handle) {
  cp_std_child *child = cp_handle_pointer(handle);
  child->holders++;
  return cp_handle_new(&child->pipes[stream], cp_std_release_pipe);
}

/* Starting */

/* The names as a list that ends with NULL and lasts as long as the call, or NULL. */
static char **cp_std_name_list(cp_value strings) {
  cp_std_builder list = {0};
  bool is_valid = true;
  for (size_t i = 0, length = cp_array_length(strings); i <= length; i++) {
    const char *name = i < length ? cp_std_name_of(cp_array_get(strings, i)) : NULL;
    is_valid &= name || i == length;
    cp_std_append(&list, &name, sizeof name);
  }
  char **names = (char **)(uintptr_t)cp_binary_data(cp_std_finish_binary(&list)).bytes;
  return is_valid ? names : NULL;
}

/* The program's own files close by themselves, but not those that it inherited or foreign code
 * opened. */
static int cp_std_close_other_files(posix_spawn_file_actions_t *actions) {
  DIR *listed = opendir("/proc/self/fd");
  if (!listed) listed = opendir("/dev/fd");
  long limit = listed ? 0 : sysconf(_SC_OPEN_MAX), tried = 0;
  int problem = 0;
  for (struct dirent *entry = NULL; listed ? !!(entry = readdir(listed)) : ++tried < limit;) {
    int file = entry ? atoi(entry->d_name) : (int)tried;
    if (!problem && file > STDERR_FILENO && fcntl(file, F_GETFD) == 0)
      problem = posix_spawn_file_actions_addclose(actions, file);
  }
  if (listed) closedir(listed);
  return problem;
}

/* Makes a pipe for one of the child's streams, and leaves the child's end in `*far`. */
static int cp_std_connect(cp_std_child *child, int stream, int *far,
                          posix_spawn_file_actions_t *actions) {
  int ends[2];
  if (pipe(ends) != 0) return errno;
  *far = ends[stream != STDIN_FILENO];
  child->pipes[stream].file = ends[stream == STDIN_FILENO];
  for (int i = 0; i < 2; i++) fcntl(ends[i], F_SETFD, FD_CLOEXEC);
  fcntl(child->pipes[stream].file, F_SETFL, O_NONBLOCK);
  return posix_spawn_file_actions_adddup2(actions, *far, stream);
}

/* The child starts with no signal blocked, and without what the runtime has arranged. */
static int cp_std_reset_signals(posix_spawnattr_t *attributes) {
  struct sigaction on_end;
  /* While this signal is ignored, the system throws the statuses of children away. */
  if (sigaction(SIGCHLD, NULL, &on_end) == 0 && on_end.sa_handler == SIG_IGN)
    signal(SIGCHLD, SIG_DFL);
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(attributes, &signals);
  sigaddset(&signals, SIGPIPE);
  sigaddset(&signals, SIGXFSZ);
  posix_spawnattr_setsigdefault(attributes, &signals);
  return posix_spawnattr_setflags(attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
}

/* It returns 0, or the number of an error. */
static int cp_std_launch(cp_std_child *child, bool is_piped, char **command, char **variables,
                         const char *folder) {
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  if (posix_spawn_file_actions_init(&actions) || posix_spawnattr_init(&attributes)) return ENOMEM;
  int far[] = {-1, -1, -1}, problem = cp_std_reset_signals(&attributes);
  for (int i = 0; is_piped && i < 3 && !problem; i++)
    problem = cp_std_connect(child, i, &far[i], &actions);
  if (!problem) problem = cp_std_close_other_files(&actions);
  if (!problem && *folder) problem = posix_spawn_file_actions_addchdir_np(&actions, folder);
  if (!problem)
    problem = posix_spawnp(&child->id, command[0], &actions, &attributes, command, variables);
  for (int i = 0; i < 3; i++)
    if (far[i] >= 0) close(far[i]);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  return problem;
}

/* The system would give the same errors for a missing folder as for a missing program. */
static bool cp_std_can_enter(const char *folder) {
  struct stat status;
  bool exists = stat(folder, &status) == 0;
  if (exists && S_ISDIR(status.st_mode) && access(folder, X_OK) == 0) return true;
  cp_std_record_error(exists && !S_ISDIR(status.st_mode) ? ENOTDIR : errno, "enter", folder);
  return false;
}

/* `command` starts with the program, `variables` are `NAME=VALUE`, and an empty folder is the
 * current one. If it fails, it records an error. */
cp_value cp_std_child_start(bool is_piped, cp_value command, cp_value variables, cp_value folder) {
  char **words = cp_std_name_list(command), **settings = cp_std_name_list(variables);
  const char *place = cp_std_path(folder, "enter");
  if (!words || !settings) cp_std_record_error(EINVAL, "run", "a command with a NUL character");
  if (!words || !settings || !place || (*place && !cp_std_can_enter(place)))
    return cp_handle_new(NULL, NULL);
  cp_std_check_output(cp_flush_output());
  cp_std_collect_abandoned();

  cp_std_child *child = cp_reallocate(NULL, sizeof *child);
  *child = (cp_std_child){.status = CP_STD_RUNNING, .holders = 1};
  for (int i = 0; i < 3; i++)
    child->pipes[i] = (cp_std_pipe){.methods = &cp_std_child_methods, .child = child, .file = -1};
  int problem = cp_std_launch(child, is_piped, words, settings, place);
  if (!problem) return cp_handle_new(child, cp_std_release_child);
  cp_std_record_error(problem, "run", words[0]);
  child->status = 0;
  cp_std_release_child(child);
  return cp_handle_new(NULL, NULL);
}
