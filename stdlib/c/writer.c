/* The writers of std.io. A file is a C stream, so a run-time failure flushes it. */
#include "names.h"
#include "pipe.h"

#include <fcntl.h>
#include <unistd.h>

typedef struct cp_std_writer {
  FILE *file;
  cp_std_pipe *pipe; /* if it is not NULL, it is written instead of `file` */
  int error; /* the first that the program has not been told of */
  const char *name;
} cp_std_writer;

static bool cp_std_is_standard(const cp_std_writer *writer) {
  return writer->file == stdout || writer->file == stderr;
}

static void cp_std_note_outcome(cp_std_writer *writer, bool succeeded) {
  if (!succeeded && !writer->error) writer->error = errno;
}

static void cp_std_report_outcome(cp_std_writer *writer) {
  if (writer->error) cp_std_record_error(writer->error, "write", writer->name);
  writer->error = 0;
}

/* No one is left to hand an error to, and text must not be lost in silence, except by a child,
 * which need not read its input. */
static void cp_std_release_writer(void *pointer) {
  cp_std_writer *writer = pointer;
  if (writer->file) cp_std_note_outcome(writer, fclose(writer->file) == 0);
  if (writer->pipe) {
    writer->pipe->methods->release(writer->pipe);
  } else if (writer->error) {
    cp_flush_output();
    fflush(NULL);
    const char *pieces[] = {"error: cannot write ", writer->name, ": ", strerror(writer->error),
                            "\n"};
    for (size_t i = 0; i < sizeof pieces / sizeof *pieces; i++)
      cp_write_errors(pieces[i], strlen(pieces[i]));
    _exit(1);
  }
  cp_free(writer);
}

cp_value cp_std_writer_open(bool appends, cp_value path) {
  const char *name = cp_std_path(path, "write");
  if (!name) return cp_handle_new(NULL, NULL);
  int descriptor =
      open(name, O_WRONLY | O_CREAT | O_CLOEXEC | (appends ? O_APPEND : O_TRUNC), 0666);
  if (descriptor < 0) return cp_std_record_error(errno, "write", name), cp_handle_new(NULL, NULL);
  FILE *file = fdopen(descriptor, appends ? "a" : "w");
  if (!file) cp_fail("out of memory");
  cp_std_writer *writer = cp_reallocate(NULL, sizeof *writer + strlen(name) + 1);
  *writer = (cp_std_writer){.file = file, .name = strcpy((char *)(writer + 1), name)};
  return cp_handle_new(writer, cp_std_release_writer);
}

cp_value cp_std_writer_of_pipe(cp_value handle) {
  cp_std_writer *writer = cp_reallocate(NULL, sizeof *writer);
  *writer = (cp_std_writer){.pipe = cp_handle_pointer(handle), .name = "to a child"};
  writer->pipe->methods->hold(writer->pipe);
  return cp_handle_new(writer, cp_std_release_writer);
}

cp_value cp_std_writer_standard(int64_t descriptor) {
  static cp_std_writer output = {.name = "to standard output"},
                       errors = {.name = "to standard error"};
  output.file = stdout;
  errors.file = stderr;
  return cp_handle_new(descriptor == STDOUT_FILENO ? &output : &errors, NULL);
}

static void cp_std_put(const char *bytes, size_t size, cp_value handle) {
  cp_std_writer *writer = cp_handle_pointer(handle);
  if (!writer) cp_fail("the writer is closed");
  if (writer->pipe) {
    cp_std_note_outcome(writer, writer->pipe->methods->send(writer->pipe, bytes, size));
  } else if (writer->file == stdout) {
    cp_std_check_output(cp_write_output(bytes, size));
  } else if (writer->file == stderr) {
    cp_std_check_output(cp_flush_output());
    cp_std_note_outcome(writer, cp_write_errors(bytes, size));
  } else {
    cp_std_note_outcome(writer, fwrite(bytes, 1, size, writer->file) == size);
  }
}

void cp_std_writer_write(cp_value text, cp_value handle) {
  cp_std_put(cp_string_bytes(text), cp_string_size(text), handle);
}

void cp_std_writer_write_line(cp_value text, cp_value handle) {
  cp_std_writer_write(text, handle);
  cp_std_put("\n", 1, handle);
}

void cp_std_writer_write_binary(cp_value binary, cp_value handle) {
  cp_text data = cp_binary_data(binary);
  cp_std_put(data.bytes, data.size, handle);
}

void cp_std_writer_write_bytes(cp_value bytes, cp_value handle) {
  char block[4096];
  for (size_t at = 0, length = cp_array_length(bytes); at < length;) {
    size_t size = 0;
    while (size < sizeof block && at < length)
      block[size++] = (char)cp_to_int(cp_array_get(bytes, at++));
    cp_std_put(block, size, handle);
  }
}

void cp_std_writer_flush(cp_value handle) {
  cp_std_writer *writer = cp_handle_pointer(handle);
  if (!writer) return;
  cp_std_note_outcome(writer, writer->pipe             ? writer->pipe->methods->flush(writer->pipe)
                              : writer->file == stdout ? cp_flush_output()
                                                       : fflush(writer->file) == 0);
  cp_std_report_outcome(writer);
}

void cp_std_writer_close(cp_value handle) {
  cp_std_writer *writer = cp_handle_pointer(handle);
  if (!writer || cp_std_is_standard(writer)) {
    cp_std_writer_flush(handle);
    return;
  }
  cp_std_note_outcome(writer, writer->pipe ? writer->pipe->methods->close(writer->pipe)
                                           : fclose(writer->file) == 0);
  writer->file = NULL;
  cp_std_report_outcome(writer);
  cp_handle_close(handle);
}

bool cp_std_writer_is_terminal(cp_value handle) {
  cp_std_writer *writer = cp_handle_pointer(handle);
  return writer && writer->file && isatty(fileno(writer->file));
}
