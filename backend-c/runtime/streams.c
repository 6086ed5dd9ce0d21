/* The standard streams.
 *
 * Output gathers in the buffer of C's stdout, so that foreign code that prints stays in step. But C
 * throws that buffer away if a write would block, and any process that shares the stream can make
 * it non-blocking at any time. So the buffer is emptied from here, before C would do it. */
#include "cp_private.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/uio.h>

#ifdef __APPLE__
#define CP_STDOUT_PENDING() ((size_t)(stdout->_p - stdout->_bf._base))
#define CP_STDOUT_CAPACITY() ((size_t)stdout->_bf._size)
#define CP_STDOUT_IS_BY_LINE() (stdout->_flags & __SLBF)
#define CP_STDOUT_PURGE() fpurge(stdout)
#else
#include <stdio_ext.h>
#define CP_STDOUT_PENDING() __fpending(stdout)
#define CP_STDOUT_CAPACITY() __fbufsize(stdout)
#define CP_STDOUT_IS_BY_LINE() __flbf(stdout)
#define CP_STDOUT_PURGE() __fpurge(stdout)
#endif

/* Its size is an odd one, so that a buffer that foreign code installs can be told from it. */
static char cp_output[64 * CP_KB + 24];
/* How much of it holds text. A C library may keep its first bytes for itself. */
static size_t cp_output_capacity;

/* The next file to be opened would get the number of a closed stream, and its text. What takes the
 * place is open the wrong way round, so that the stream still fails when it is used. */
static void cp_occupy_if_closed(int descriptor) {
  if (fcntl(descriptor, F_GETFD) >= 0) return;
  if (open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0) open("/", O_RDONLY);
}

void cp_start_streams(void) {
  for (int descriptor = 0; descriptor <= STDERR_FILENO; descriptor++)
    cp_occupy_if_closed(descriptor);
  setvbuf(stdout, cp_output, isatty(STDOUT_FILENO) ? _IOLBF : _IOFBF, sizeof cp_output);
  cp_output_capacity = CP_STDOUT_CAPACITY();
}

/* Writes all of two texts, waiting for room. */
static bool cp_send(int descriptor, cp_text first, cp_text second) {
  while (first.size + second.size > 0) {
    /* macOS refuses a write of 2 GB. */
    struct iovec parts[] = {{(void *)first.bytes, first.size},
                            {(void *)second.bytes, cp_min(second.size, 1024 * CP_MB)}};
    ssize_t written = writev(descriptor, parts, 2);
    if (written >= 0) {
      size_t of_first = cp_min((size_t)written, first.size), rest = (size_t)written - of_first;
      first = (cp_text){first.bytes + of_first, first.size - of_first};
      second = (cp_text){second.bytes + rest, second.size - rest};
    } else if (errno == EAGAIN) {
      poll(&(struct pollfd){descriptor, POLLOUT, 0}, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

static bool cp_empty_output(cp_text more) {
  cp_text pending = {cp_output + sizeof cp_output - cp_output_capacity, 0};
  if (CP_STDOUT_CAPACITY() != cp_output_capacity) {
    if (fflush(stdout) != 0) return false;
  } else if ((pending.size = CP_STDOUT_PENDING()) > 0) {
    CP_STDOUT_PURGE();
  }
  return cp_send(fileno(stdout), pending, more);
}

bool cp_write_output(const char *bytes, size_t size) {
  bool can_wait = CP_STDOUT_PENDING() + size < CP_STDOUT_CAPACITY() &&
                  !(CP_STDOUT_IS_BY_LINE() && memchr(bytes, '\n', size));
  if (!can_wait) return cp_empty_output((cp_text){bytes, size});
  return size == 1 ? putchar(*bytes) != EOF : fwrite(bytes, 1, size, stdout) == size;
}

bool cp_flush_output(void) { return cp_empty_output((cp_text){"", 0}); }

bool cp_write_errors(const char *bytes, size_t size) {
  fflush(stderr);
  return cp_send(fileno(stderr), (cp_text){"", 0}, (cp_text){bytes, size});
}

void cp_format_errors_from(const char *format, va_list arguments) {
  char line[1024];
  va_list again;
  va_copy(again, arguments);
  int needed = vsnprintf(line, sizeof line, format, arguments);
  size_t size = needed < 0 ? 0 : (size_t)needed;
  char *whole = size < sizeof line ? NULL : malloc(size + 1);
  if (whole) vsnprintf(whole, size + 1, format, again);
  va_end(again);
  cp_write_errors(whole ? whole : line, whole ? size : cp_min(size, sizeof line - 1));
  free(whole);
}

void cp_format_errors(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  cp_format_errors_from(format, arguments);
  va_end(arguments);
}
