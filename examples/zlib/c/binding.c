/* zlib's functions with the types that CP can call. Bytes cross as arrays of integers. */
#include "cp.h"

#include <limits.h>
#include <stdlib.h>
#include <zlib.h>

/* A window of 2^15 bytes, in the gzip format. */
#define GZIP_WINDOW (15 + 16)

typedef struct bytes {
  unsigned char *data;
  size_t size;
} bytes;

/* zlib counts in `unsigned`. */
static unsigned char *resize(unsigned char *data, size_t size) {
  if (size > UINT_MAX) cp_fail("zlib takes at most 4 GiB at once");
  unsigned char *resized = realloc(data, size + 1);
  if (!resized) cp_fail("out of memory");
  return resized;
}

static bytes bytes_of(cp_value array) {
  size_t size = cp_array_length(array);
  bytes copy = {resize(NULL, size), size};
  for (size_t i = 0; i < size; i++) {
    int64_t byte = cp_to_int(cp_array_get(array, i));
    if (byte < 0 || byte > 255) cp_fail("%lld is not a byte", (long long)byte);
    copy.data[i] = (unsigned char)byte;
  }
  return copy;
}

/* Runs a stream to its end. The result holds the array of its output, or nothing on an error. */
static cp_value drain(z_stream *stream, int (*step)(z_stream *, int), cp_value array) {
  bytes input = bytes_of(array), output = {NULL, 0};
  stream->next_in = input.data;
  stream->avail_in = (unsigned)input.size;
  int status;
  do {
    size_t room = output.size + 4096;
    output.data = resize(output.data, output.size + room);
    stream->next_out = output.data + output.size;
    stream->avail_out = (unsigned)room;
    status = step(stream, Z_FINISH);
    output.size += room - stream->avail_out;
  } while ((status == Z_OK || status == Z_BUF_ERROR) && stream->avail_out == 0);

  bool succeeded = status == Z_STREAM_END && stream->avail_in == 0;
  cp_value result = cp_array_new(succeeded ? 1 : 0);
  if (succeeded) {
    cp_value written = cp_array_new(output.size);
    for (size_t i = 0; i < output.size; i++) cp_array_set(written, i, cp_from_int(output.data[i]));
    cp_array_set(result, 0, written);
  }
  free(input.data);
  free(output.data);
  return result;
}

cp_value binding_compress(int64_t level, cp_value array) {
  if (level < 0 || level > 9) cp_fail("the level %lld is not from 0 to 9", (long long)level);
  z_stream stream = {0};
  if (deflateInit2(&stream, (int)level, Z_DEFLATED, GZIP_WINDOW, 8, Z_DEFAULT_STRATEGY) != Z_OK)
    cp_fail("out of memory");
  cp_value result = drain(&stream, deflate, array);
  deflateEnd(&stream);
  return cp_array_get(result, 0);
}

cp_value binding_decompress(cp_value array) {
  z_stream stream = {0};
  if (inflateInit2(&stream, GZIP_WINDOW) != Z_OK) cp_fail("out of memory");
  cp_value result = drain(&stream, inflate, array);
  inflateEnd(&stream);
  return result;
}

int64_t binding_crc32(cp_value array) {
  bytes input = bytes_of(array);
  uLong sum = crc32(0, input.data, (unsigned)input.size);
  free(input.data);
  return (int64_t)sum;
}
