/* Strings: flat ones, ropes that make `++` take constant time, and suffixes of flat ones. A rope
 * becomes a suffix, of its flat copy, the first time that its bytes are needed. */
#include "cp_private.h"

/* The room in which short strings are joined: a header, a length, and twice the most bytes. */
#define CP_JOINING_WORDS (2 + 2 * CP_SHORT_STRING / 8)

enum { CP_ROPE_FRONT = 1, CP_ROPE_BACK, CP_ROPE_SIZE };
enum { CP_SUFFIX_WHOLE = 1, CP_SUFFIX_OFFSET };

cp_value cp_copy_string(const char *bytes, size_t size) {
  cp_value string = cp_allocate_string(size);
  memcpy(CP_FLAT_BYTES(string), bytes, size);
  return string;
}

static __attribute__((noinline)) cp_value cp_append_exactly(cp_value front, cp_value back) {
  size_t front_size = CP_STRING_SIZE(front), back_size = CP_STRING_SIZE(back);
  cp_value string = cp_allocate_string(front_size + back_size);
  memcpy(CP_FLAT_BYTES(string), CP_FLAT_BYTES(front), front_size);
  memcpy(CP_FLAT_BYTES(string) + front_size, CP_FLAT_BYTES(back), back_size);
  return string;
}

/* As many bytes are moved for any lengths, which takes no branch. The excess lands in free space. */
CP_ALWAYS_INLINE cp_value cp_append_short(cp_value front, cp_value back) {
  if (cp_heap_is_short(CP_JOINING_WORDS)) return cp_append_exactly(front, back);
  size_t front_size = CP_STRING_SIZE(front), size = front_size + CP_STRING_SIZE(back);
  cp_value string = CP_OBJECT(CP_TAKE(size / 8 + 3));
  char *bytes = CP_FLAT_BYTES(string);
  char front_bytes[CP_SHORT_STRING], back_bytes[CP_SHORT_STRING];
  memcpy(front_bytes, CP_FLAT_BYTES(front), CP_SHORT_STRING);
  memcpy(back_bytes, CP_FLAT_BYTES(back), CP_SHORT_STRING);
  CP_WORDS(string)[0] = CP_HEADER(CP_KIND_STRING, size / 8 + 2);
  CP_SLOT(string, 0) = CP_INT(size);
  memcpy(bytes, front_bytes, CP_SHORT_STRING);
  memcpy(bytes + front_size, back_bytes, CP_SHORT_STRING);
  memset(bytes + size, 0, 8);
  return string;
}

static bool cp_are_short(cp_value a, cp_value b) {
  return CP_STRING_SIZE(a) + CP_STRING_SIZE(b) < CP_SHORT_STRING;
}

static __attribute__((noinline)) cp_value cp_append_long(cp_value front, cp_value back) {
  cp_value length;
  if (__builtin_add_overflow(CP_SLOT(front, 0), CP_SLOT(back, 0), &length)) cp_fail_memory();

  /* A short piece joins its neighbour, so that text built in scraps has few nodes. */
  if (CP_HAS_KIND(front, CP_KIND_ROPE) && cp_are_short(CP_SLOT(front, CP_ROPE_BACK), back)) {
    back = cp_append_short(CP_SLOT(front, CP_ROPE_BACK), back);
    front = CP_SLOT(front, CP_ROPE_FRONT);
  } else if (CP_HAS_KIND(back, CP_KIND_ROPE) && cp_are_short(front, CP_SLOT(back, CP_ROPE_FRONT))) {
    front = cp_append_short(front, CP_SLOT(back, CP_ROPE_FRONT));
    back = CP_SLOT(back, CP_ROPE_BACK);
  }
  cp_value rope = cp_allocate(CP_KIND_ROPE, CP_ROPE_SIZE);
  CP_SLOT(rope, 0) = length;
  CP_SLOT(rope, CP_ROPE_FRONT) = front;
  CP_SLOT(rope, CP_ROPE_BACK) = back;
  return rope;
}

cp_value cp_string_append(cp_value front, cp_value back) {
  if (CP_STRING_SIZE(front) == 0) return back;
  if (CP_STRING_SIZE(back) == 0) return front;
  return cp_are_short(front, back) ? cp_append_short(front, back) : cp_append_long(front, back);
}

/* The shorter side of a rope goes first, so no more sides wait than a length has bits. */
static void cp_write_rope(cp_value string, char *out) {
  struct {
    cp_value string;
    char *out;
  } waiting[64];
  for (size_t count = 0;;) {
    while (CP_HAS_KIND(string, CP_KIND_ROPE)) {
      cp_value front = CP_SLOT(string, CP_ROPE_FRONT), back = CP_SLOT(string, CP_ROPE_BACK);
      char *middle = out + CP_STRING_SIZE(front);
      bool front_first = CP_STRING_SIZE(front) <= CP_STRING_SIZE(back);
      waiting[count].string = front_first ? back : front;
      waiting[count++].out = front_first ? middle : out;
      string = front_first ? front : back;
      out = front_first ? out : middle;
    }
    memcpy(out, CP_LEAF_BYTES(string), CP_STRING_SIZE(string));
    if (count == 0) return;
    string = waiting[--count].string;
    out = waiting[count].out;
  }
}

void cp_flatten(cp_value rope) {
  cp_value flat = cp_allocate_string(CP_STRING_SIZE(rope));
  cp_write_rope(rope, CP_FLAT_BYTES(flat));
  cp_store(&CP_SLOT(rope, CP_SUFFIX_WHOLE), flat);
  CP_SLOT(rope, CP_SUFFIX_OFFSET) = CP_INT(0);
  CP_WORDS(rope)[0] = CP_HEADER(CP_KIND_SUFFIX, CP_ROPE_SIZE);
}

/* Only a suffix can share, since bytes end with a NUL. One that is less than half of the flat
 * string is copied: it then keeps little alive, and dropping prefixes over and over still takes
 * linear time. */
cp_value cp_substring(cp_value string, size_t from, size_t to) {
  size_t size = to - from;
  if (size == CP_STRING_SIZE(string)) return string;
  const char *bytes = cp_bytes(string);
  cp_value whole = CP_HAS_KIND(string, CP_KIND_SUFFIX) ? CP_SLOT(string, CP_SUFFIX_WHOLE) : string;
  if (to < CP_STRING_SIZE(string) || size < CP_SHORT_STRING || size < CP_STRING_SIZE(whole) / 2)
    return cp_copy_string(bytes + from, size);
  cp_value suffix = cp_allocate(CP_KIND_SUFFIX, CP_ROPE_SIZE);
  CP_SLOT(suffix, 0) = CP_INT(size);
  CP_SLOT(suffix, CP_SUFFIX_WHOLE) = whole;
  CP_SLOT(suffix, CP_SUFFIX_OFFSET) = CP_INT(CP_STRING_SIZE(whole) - size);
  return suffix;
}

/* UTF-8 sorts by byte as its code points do. */
int cp_string_compare(cp_value a, cp_value b) {
  size_t a_size = CP_STRING_SIZE(a), b_size = CP_STRING_SIZE(b), common = cp_min(a_size, b_size);
  int order = common == 0 ? 0 : memcmp(cp_bytes(a), cp_bytes(b), common);
  return order != 0 ? order : (a_size > b_size) - (a_size < b_size);
}

bool cp_string_same_bytes(cp_value a, cp_value b) {
  size_t size = CP_STRING_SIZE(a);
  return size == CP_STRING_SIZE(b) && memcmp(cp_bytes(a), cp_bytes(b), size) == 0;
}
