/* The readers of std.io: buffered input that is decoded by its byte-order mark. */
#include "text.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#define CP_STD_READ_SIZE ((size_t)32 << 10)
#define CP_STD_LONGEST_WORD ((size_t)1 << 20)

typedef struct cp_std_reader {
  int file;
  enum { CP_STD_UNKNOWN, CP_STD_UTF8, CP_STD_UTF16_LITTLE, CP_STD_UTF16_BIG } encoding;
  cp_std_builder raw;  /* read, and waiting to be decoded */
  cp_std_builder text; /* decoded; what lies before `start` has been handed out */
  size_t start;
  bool has_ended;
  int error;
  const char *name;
} cp_std_reader;

/* Reads once, and says whether anything came. */
static bool cp_std_read_into(cp_std_reader *reader, cp_std_builder *into) {
  if (reader->file == STDIN_FILENO) cp_std_check_output(fflush(stdout) == 0);
  char *room = cp_std_reserve(into, CP_STD_READ_SIZE);
  for (;;) {
    ssize_t size = read(reader->file, room, CP_STD_READ_SIZE);
    if (size > 0) return into->size += (size_t)size, true;
    if (size < 0 && errno == EAGAIN) poll(&(struct pollfd){reader->file, POLLIN, 0}, 1, -1);
    else if (size == 0 || errno != EINTR) {
      reader->error = size < 0 ? errno : 0;
      reader->has_ended = true;
      return false;
    }
  }
}

static void cp_std_drop_front(cp_std_builder *builder, size_t size) {
  if (size > 0) memmove(builder->bytes, builder->bytes + size, builder->size -= size);
}

/* Reads no further than it must, since a terminal may have no more to give. */
static bool cp_std_takes_mark(cp_std_reader *reader, const char *mark) {
  size_t size = strlen(mark);
  for (size_t i = 0; i < size; i++) {
    if (i == reader->raw.size && (reader->has_ended || !cp_std_read_into(reader, &reader->raw)))
      return false;
    if (reader->raw.bytes[i] != mark[i]) return false;
  }
  cp_std_drop_front(&reader->raw, size);
  return true;
}

static void cp_std_detect_encoding(cp_std_reader *reader) {
  if (cp_std_takes_mark(reader, "\xFF\xFE")) reader->encoding = CP_STD_UTF16_LITTLE;
  else if (cp_std_takes_mark(reader, "\xFE\xFF")) reader->encoding = CP_STD_UTF16_BIG;
  else {
    cp_std_takes_mark(reader, "\xEF\xBB\xBF");
    reader->encoding = CP_STD_UTF8;
    cp_std_append(&reader->text, reader->raw.bytes, reader->raw.size);
    free(reader->raw.bytes);
    reader->raw = (cp_std_builder){0};
  }
}

static uint32_t cp_std_utf16_unit(const cp_std_reader *reader, size_t at) {
  const unsigned char *bytes = (const unsigned char *)reader->raw.bytes + at;
  int high = reader->encoding == CP_STD_UTF16_LITTLE;
  return (uint32_t)bytes[high] << 8 | bytes[!high];
}

static void cp_std_decode_utf16(cp_std_reader *reader) {
  size_t at = 0, size = reader->raw.size;
  for (; size - at >= 2; at += 2) {
    uint32_t code = cp_std_utf16_unit(reader, at);
    if ((code & 0xFC00) == 0xD800) {
      if (size - at < 4) break;
      uint32_t second = cp_std_utf16_unit(reader, at + 2);
      if ((second & 0xFC00) == 0xDC00)
        code = 0x10000 + ((code & 0x3FF) << 10 | (second & 0x3FF)), at += 2;
    }
    cp_std_append_character(&reader->text, code);
  }
  if (reader->has_ended && at < size) cp_std_append_character(&reader->text, CP_STD_REPLACEMENT);
  cp_std_drop_front(&reader->raw, reader->has_ended ? size : at);
}

static size_t cp_std_unread(const cp_std_reader *reader) {
  return reader->text.size - reader->start;
}

/* Adds to the unread text, and says whether there was any more. */
static bool cp_std_fill(cp_std_reader *reader) {
  cp_std_drop_front(&reader->text, reader->start);
  reader->start = 0;
  size_t before = reader->text.size;
  while (!reader->has_ended && reader->text.size == before) {
    if (reader->encoding == CP_STD_UNKNOWN) cp_std_detect_encoding(reader);
    else cp_std_read_into(reader, reader->encoding == CP_STD_UTF8 ? &reader->text : &reader->raw);
    if (reader->encoding != CP_STD_UTF8) cp_std_decode_utf16(reader);
  }
  return reader->text.size > before;
}

static bool cp_std_fill_or_fail(cp_std_reader *reader) {
  bool filled = cp_std_fill(reader);
  if (reader->error) cp_fail("cannot read %s: %s", reader->name, strerror(reader->error));
  return filled;
}

/* Hands out `size` bytes, and skips `extra` more. */
static cp_value cp_std_take(cp_std_reader *reader, size_t size, size_t extra) {
  if (size + extra == 0) return cp_string_from("");
  cp_value string = cp_string_new(reader->text.bytes + reader->start, size);
  reader->start += size + extra;
  return string;
}

static void cp_std_release_reader(void *pointer) {
  cp_std_reader *reader = pointer;
  close(reader->file);
  free(reader->raw.bytes);
  free(reader->text.bytes);
  free(reader);
}

/* NULL after recording an error. */
static cp_std_reader *cp_std_open_reader(cp_value path) {
  const char *name = cp_std_path(path, "read");
  if (!name) return NULL;
  int file = open(name, O_RDONLY | O_CLOEXEC);
  struct stat status;
  if (file >= 0 && fstat(file, &status) == 0 && S_ISDIR(status.st_mode)) {
    close(file);
    file = -1, errno = EISDIR;
  }
  if (file < 0) return cp_std_record_error(errno, "read", name), NULL;
  cp_std_reader *reader = cp_std_reallocate(NULL, sizeof *reader + strlen(name) + 1);
  *reader = (cp_std_reader){.file = file, .name = strcpy((char *)(reader + 1), name)};
  return reader;
}

cp_value cp_std_reader_open(cp_value path) {
  cp_std_reader *reader = cp_std_open_reader(path);
  return cp_handle_new(reader, reader ? cp_std_release_reader : NULL);
}

static cp_value cp_std_read_whole(cp_value path, bool as_bytes) {
  cp_std_reader *reader = cp_std_open_reader(path);
  if (!reader) return as_bytes ? cp_array_new(0) : cp_string_from("");
  /* With the encoding settled, no mark is looked for and the bytes stay as they are. */
  if (as_bytes) reader->encoding = CP_STD_UTF8;
  while (cp_std_fill(reader)) continue;
  if (reader->error) cp_std_record_error(reader->error, "read", reader->name);
  cp_value whole = as_bytes ? cp_std_array_of_bytes(reader->text.bytes, reader->text.size)
                            : cp_std_take(reader, cp_std_unread(reader), 0);
  cp_std_release_reader(reader);
  return whole;
}

cp_value cp_std_reader_text(cp_value path) { return cp_std_read_whole(path, false); }
cp_value cp_std_reader_bytes(cp_value path) { return cp_std_read_whole(path, true); }

cp_value cp_std_reader_standard(void) {
  static cp_std_reader input = {.file = STDIN_FILENO, .name = "standard input"};
  return cp_handle_new(&input, NULL);
}

bool cp_std_reader_is_terminal(void) { return isatty(STDIN_FILENO); }

void cp_std_reader_close(cp_value handle) { cp_handle_close(handle); }

static cp_std_reader *cp_std_reader_of(cp_value handle) {
  static cp_std_reader closed = {.has_ended = true};
  cp_std_reader *reader = cp_handle_pointer(handle);
  return reader ? reader : &closed;
}

bool cp_std_reader_at_end(cp_value handle) {
  cp_std_reader *reader = cp_std_reader_of(handle);
  return cp_std_unread(reader) == 0 && !cp_std_fill_or_fail(reader);
}

cp_value cp_std_reader_line(cp_value handle) {
  cp_std_reader *reader = cp_std_reader_of(handle);
  size_t searched = 0;
  while (searched < cp_std_unread(reader) || cp_std_fill_or_fail(reader)) {
    const char *line = reader->text.bytes + reader->start;
    const char *feed = memchr(line + searched, '\n', cp_std_unread(reader) - searched);
    if (feed) {
      bool has_return = feed > line && feed[-1] == '\r';
      return cp_std_take(reader, (size_t)(feed - line) - has_return, 1 + has_return);
    }
    searched = cp_std_unread(reader);
  }
  return cp_std_take(reader, searched, 0);
}

cp_value cp_std_reader_chunk(cp_value handle) {
  cp_std_reader *reader = cp_std_reader_of(handle);
  size_t searched = 0;
  while (searched < cp_std_unread(reader) || cp_std_fill_or_fail(reader)) {
    const char *chunk = reader->text.bytes + reader->start;
    size_t size = cp_std_unread(reader);
    for (size_t end = size; end > searched; end--)
      if (!(chunk[end - 1] & 0x80) && cp_std_is_space(chunk[end - 1]))
        return cp_std_take(reader, end, 0);
    if (size > CP_STD_LONGEST_WORD) {
      /* The last character may be incomplete, so it waits for the next piece. */
      size_t end = size - 1;
      while (size - end < 4 && cp_std_continues(chunk[end])) end--;
      return cp_std_take(reader, cp_std_continues(chunk[end]) ? size : end, 0);
    }
    searched = size;
  }
  return cp_std_take(reader, searched, 0);
}

cp_value cp_std_reader_all(cp_value handle) {
  cp_std_reader *reader = cp_std_reader_of(handle);
  while (cp_std_fill_or_fail(reader)) continue;
  cp_value rest = cp_std_take(reader, cp_std_unread(reader), 0);
  free(reader->text.bytes);
  reader->text = (cp_std_builder){0};
  reader->start = 0;
  return rest;
}
