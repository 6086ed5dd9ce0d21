/* The readers of std.io: buffered input that is decoded by its byte-order mark. */
#include "encoding.h"
#include "names.h"
#include "pipe.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#define CP_STD_READ_SIZE ((size_t)32 << 10)
#define CP_STD_LONGEST_WORD ((size_t)1 << 20)

/* How many line feeds, and how many characters after the last of them, precede a place. */
typedef struct cp_std_place {
  size_t lines, characters;
} cp_std_place;

typedef struct cp_std_reader {
  int file;
  cp_std_pipe *pipe; /* if it is not NULL, it is read instead of `file` */
  bool is_settled;   /* whether a byte-order mark has been looked for */
  cp_std_encoding encoding;
  cp_std_builder raw; /* read, and waiting to be decoded */
  /* Decoded, except that UTF-8 is checked only as it is handed out, which lets bytes be read too.
   * What lies before `start` has been handed out. */
  cp_std_builder text;
  size_t start;
  bool has_replaced;
  cp_std_place place; /* of the first ill-formed text, or until then of the start of `text` */
  bool has_ended;
  int error;
  const char *name;
} cp_std_reader;

/* Reads once, and says whether anything came. */
static bool cp_std_read_into(cp_std_reader *reader, cp_std_builder *into) {
  if (reader->file == STDIN_FILENO || reader->pipe) cp_std_check_output(cp_flush_output());
  char *room = cp_std_reserve(into, CP_STD_READ_SIZE);
  for (cp_std_pipe *pipe = reader->pipe;;) {
    ssize_t size = pipe ? pipe->methods->receive(pipe, room, CP_STD_READ_SIZE)
                        : read(reader->file, room, CP_STD_READ_SIZE);
    if (size > 0) return into->size += (size_t)size, true;
    if (size < 0 && errno == EAGAIN) poll(&(struct pollfd){reader->file, POLLIN, 0}, 1, -1);
    else if (size == 0 || errno != EINTR) {
      reader->error = size < 0 ? errno : 0;
      reader->has_ended = true;
      return false;
    }
  }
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
  reader->is_settled = true;
  if (cp_std_takes_mark(reader, "\xFF\xFE")) reader->encoding = CP_STD_UTF16_LITTLE;
  else if (cp_std_takes_mark(reader, "\xFE\xFF")) reader->encoding = CP_STD_UTF16_BIG;
  else if (cp_std_takes_mark(reader, "\xEF\xBB\xBF")) reader->encoding = CP_STD_UTF8;
  if (reader->encoding != CP_STD_UTF8) return;
  cp_std_append(&reader->text, reader->raw.bytes, reader->raw.size);
  cp_free(reader->raw.bytes);
  reader->raw = (cp_std_builder){0};
}

/* What is ill-formed becomes the byte FF, which is ill-formed in UTF-8 too. */
static void cp_std_decode_raw(cp_std_reader *reader) {
  cp_text raw = {reader->raw.bytes, reader->raw.size};
  bool is_utf16 = reader->encoding == CP_STD_UTF16_LITTLE || reader->encoding == CP_STD_UTF16_BIG;
  size_t at = 0;
  while ((at = cp_std_transcode(reader->encoding, raw, at, &reader->text)) < raw.size) {
    bool may_be_cut_short = is_utf16 && raw.size - at < 4;
    if (may_be_cut_short && !reader->has_ended) break;
    cp_std_append(&reader->text, "\xFF", 1);
    at = may_be_cut_short ? raw.size : at + 1 + is_utf16;
  }
  cp_std_drop_front(&reader->raw, at);
}

static size_t cp_std_count_line_feeds(const char *bytes, size_t size) {
  size_t count = 0, at = 0;
  /* Compilers count a block of a fixed size many bytes at a time. */
  for (; size - at >= 64; at += 64) {
    unsigned char in_block = 0;
    for (size_t i = 0; i < 64; i++) in_block += bytes[at + i] == '\n';
    count += in_block;
  }
  for (; at < size; at++) count += bytes[at] == '\n';
  return count;
}

/* Moves the reader's place over the first `size` bytes of its text. */
static void cp_std_pass(cp_std_reader *reader, size_t size) {
  if (reader->has_replaced || size == 0) return;
  const char *bytes = reader->text.bytes;
  size_t feeds = cp_std_count_line_feeds(bytes, size), line = feeds > 0 ? size : 0;
  while (line > 0 && bytes[line - 1] != '\n') line--;
  if (feeds > 0) reader->place = (cp_std_place){reader->place.lines + feeds, 0};
  reader->place.characters += cp_std_count_characters(bytes + line, size - line);
}

static size_t cp_std_unread(const cp_std_reader *reader) {
  return reader->text.size - reader->start;
}

/* Adds to the unread text, and says whether there was any more. */
static bool cp_std_fill(cp_std_reader *reader) {
  cp_std_pass(reader, reader->start);
  cp_std_drop_front(&reader->text, reader->start);
  reader->start = 0;
  size_t before = reader->text.size;
  while (!reader->has_ended && reader->text.size == before) {
    if (!reader->is_settled) cp_std_detect_encoding(reader);
    else cp_std_read_into(reader, reader->encoding == CP_STD_UTF8 ? &reader->text : &reader->raw);
    if (reader->encoding != CP_STD_UTF8) cp_std_decode_raw(reader);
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
  const char *bytes = reader->text.bytes + reader->start;
  cp_value string = cp_string_new(bytes, size);
  cp_text made = cp_string_text(string);
  if (!reader->has_replaced && (made.size != size || memcmp(made.bytes, bytes, size) != 0)) {
    cp_std_pass(reader, reader->start + cp_valid_utf8(bytes, size));
    reader->has_replaced = true;
  }
  reader->start += size + extra;
  return string;
}

static void cp_std_release_reader(void *pointer) {
  cp_std_reader *reader = pointer;
  if (reader->pipe) reader->pipe->methods->release(reader->pipe);
  else if (reader->file >= 0) close(reader->file);
  cp_free(reader->raw.bytes);
  cp_free(reader->text.bytes);
  cp_free(reader);
}

static cp_std_reader *cp_std_new_reader(int file, const char *name) {
  cp_std_reader *reader = cp_reallocate(NULL, sizeof *reader + strlen(name) + 1);
  *reader = (cp_std_reader){.file = file, .name = strcpy((char *)(reader + 1), name)};
  return reader;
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
  return cp_std_new_reader(file, name);
}

cp_value cp_std_reader_open(cp_value path) {
  cp_std_reader *reader = cp_std_open_reader(path);
  return cp_handle_new(reader, reader ? cp_std_release_reader : NULL);
}

cp_value cp_std_reader_of_pipe(cp_value handle) {
  cp_std_reader *reader = cp_std_new_reader(-1, "from a child");
  reader->pipe = cp_handle_pointer(handle);
  reader->pipe->methods->hold(reader->pipe);
  return cp_handle_new(reader, cp_std_release_reader);
}

/* Hands out `size` bytes as they are. */
static cp_value cp_std_take_binary(cp_std_reader *reader, size_t size) {
  cp_value binary = cp_binary_new(size > 0 ? reader->text.bytes + reader->start : "", size);
  reader->start += size;
  return binary;
}

static cp_value cp_std_read_whole(cp_value path, bool as_binary) {
  cp_std_reader *reader = cp_std_open_reader(path);
  if (!reader) return as_binary ? cp_binary_new("", 0) : cp_string_from("");
  reader->is_settled = as_binary;
  while (cp_std_fill(reader)) continue;
  if (reader->error) cp_std_record_error(reader->error, "read", reader->name);
  cp_std_trim(&reader->text);
  cp_value whole = as_binary ? cp_std_take_binary(reader, cp_std_unread(reader))
                             : cp_string_new(reader->text.bytes, reader->text.size);
  cp_std_release_reader(reader);
  return whole;
}

cp_value cp_std_reader_text(cp_value path) { return cp_std_read_whole(path, false); }
cp_value cp_std_reader_binary_file(cp_value path) { return cp_std_read_whole(path, true); }

cp_value cp_std_reader_bytes(cp_value path) {
  cp_text data = cp_binary_data(cp_std_read_whole(path, true));
  return cp_std_array_of_bytes(data.bytes, data.size);
}

cp_value cp_std_reader_standard(void) {
  static cp_std_reader input = {.file = STDIN_FILENO, .name = "standard input"};
  return cp_handle_new(&input, NULL);
}

bool cp_std_reader_is_terminal(void) { return isatty(STDIN_FILENO); }

static cp_std_reader *cp_std_reader_of(cp_value handle) {
  static cp_std_reader closed = {.file = -1, .has_ended = true};
  cp_std_reader *reader = cp_handle_pointer(handle);
  return reader ? reader : &closed;
}

static void cp_std_forget_text(cp_std_reader *reader) {
  cp_free(reader->text.bytes);
  reader->text = (cp_std_builder){0};
  reader->start = 0;
}

/* The reader itself stays, since it can still be asked what it replaced. */
void cp_std_reader_close(cp_value handle) {
  cp_std_reader *reader = cp_std_reader_of(handle);
  if (reader->pipe) reader->pipe->methods->close(reader->pipe);
  else if (reader->file > STDERR_FILENO) close(reader->file);
  reader->file = -1;
  reader->has_ended = true;
  reader->error = 0;
  cp_std_forget_text(reader);
}

void cp_std_reader_assume(int64_t encoding, cp_value handle) {
  cp_std_reader *reader = cp_std_reader_of(handle);
  if (reader->is_settled && !reader->has_ended)
    cp_fail("the encoding of a reader must be chosen before it is read");
  if (!reader->is_settled) reader->encoding = (cp_std_encoding)encoding;
}

/* The line and the column, or nothing. */
cp_value cp_std_reader_first_replaced(cp_value handle) {
  cp_std_reader *reader = cp_std_reader_of(handle);
  if (!reader->has_replaced) return cp_array_new(0);
  cp_value both = cp_array_new(2);
  cp_array_set(both, 0, cp_from_int((int64_t)reader->place.lines + 1));
  cp_array_set(both, 1, cp_from_int((int64_t)reader->place.characters + 1));
  return both;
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
  cp_std_trim(&reader->text);
  cp_value rest = cp_std_take(reader, cp_std_unread(reader), 0);
  cp_std_forget_text(reader);
  return rest;
}

/* As many bytes as are wanted, or as are left. */
cp_value cp_std_reader_binary(int64_t wanted, cp_value handle) {
  cp_std_reader *reader = cp_std_reader_of(handle);
  if (!reader->is_settled) reader->is_settled = true, reader->encoding = CP_STD_UTF8;
  if (reader->encoding != CP_STD_UTF8) cp_fail("a reader that decodes its text cannot give bytes");
  while ((int64_t)cp_std_unread(reader) < wanted && cp_std_fill_or_fail(reader)) continue;
  if (reader->has_ended) cp_std_trim(&reader->text);
  cp_value binary = cp_std_take_binary(reader, cp_std_clamp(wanted, cp_std_unread(reader)));
  if (reader->has_ended && cp_std_unread(reader) == 0) cp_std_forget_text(reader);
  return binary;
}
