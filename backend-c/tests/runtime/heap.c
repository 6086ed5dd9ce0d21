/* Random work on the heap, checked against a model in malloc's memory. */
#include "scenarios.h"

enum { ROOTS = 24 };

/* What a root should hold: a string of these bytes, or an array of boxed numbers. */
typedef struct model {
  size_t length;
  char *items;
} model;

static model model_of(const char *front, size_t front_length, const char *back,
                      size_t back_length) {
  model joined = {front_length + back_length, malloc(front_length + back_length + 1)};
  memcpy(joined.items, front, front_length);
  memcpy(joined.items + front_length, back, back_length);
  return joined;
}

static void replace_model(model *old, model fresh) {
  free(old->items);
  *old = fresh;
}

static void check_string(cp_value string, model expected) {
  CHECK(cp_string_size(string) == expected.length);
  const char *bytes = cp_string_bytes(string);
  CHECK(memcmp(bytes, expected.items, expected.length) == 0 && bytes[expected.length] == 0);
  CHECK(cp_string_equal(string, cp_string_new(expected.items, expected.length)));
}

static void check_array(cp_value array, model expected) {
  CHECK(cp_array_length(array) == expected.length);
  for (size_t i = 0; i < expected.length; i++)
    CHECK(cp_to_double(cp_array_get(array, i)) == expected.items[i]);
}

/* Joins, extends and slices strings or arrays of up to `longest` items. They are kept in slots,
 * which soon grow old, so the write barrier is at work too. */
static void churn(cp_value *sp, bool strings, size_t steps, size_t longest) {
  model models[ROOTS];
  sp[0] = CP_FRAME;
  sp[1] = cp_slots_new(ROOTS);
  for (size_t i = 0; i < ROOTS; i++) {
    models[i] = model_of("", 0, "", 0);
    cp_slots_set(sp[1], i, strings ? cp_string_from("") : cp_array_with_room(i));
  }
  while (steps--) {
    size_t a = below(ROOTS), b = below(ROOTS), target = below(4) ? a : below(ROOTS);
    cp_value first = cp_slots_get(sp[1], a), second = cp_slots_get(sp[1], b), result;
    model one = models[a], other = models[b], expected;
    char letter = (char)('a' + below(26));
    cp_value item = strings ? cp_string_new(&letter, 1) : cp_from_double(letter);
    size_t choice = below(16);
    if (choice == 0 || one.length > longest) {
      size_t to = below(2) ? one.length : below(one.length + 1), from = below(to + 1);
      result = (strings ? cp_string_slice : cp_array_slice)(first, from, to);
      expected = model_of(one.items + from, to - from, "", 0);
    } else if (choice < 4) {
      result = (strings ? cp_string_append : cp_array_append)(first, second);
      expected = model_of(one.items, one.length, other.items, other.length);
    } else if (choice < 10) {
      result = (strings ? cp_string_append : cp_array_push_back)(first, item);
      expected = model_of(one.items, one.length, &letter, 1);
    } else {
      result = (strings ? cp_string_append : cp_array_push_front)(item, first);
      expected = model_of(&letter, 1, one.items, one.length);
    }
    cp_slots_set(sp[1], target, result);
    replace_model(&models[target], expected);
    safepoint(sp + 2);
    if (below(8) == 0) (strings ? check_string : check_array)(cp_slots_get(sp[1], b), models[b]);
  }
  for (size_t i = 0; i < ROOTS; i++) {
    (strings ? check_string : check_array)(cp_slots_get(sp[1], i), models[i]);
    free(models[i].items);
  }
}

void test_sequences(cp_value *sp) {
  for (int strings = 0; strings < 2; strings++) {
    churn(sp, strings, 5000, 60);
    churn(sp, strings, 5000, 2000);
  }
}

void test_large_sequences(cp_value *sp) {
  churn(sp, true, 3000, 3 << 20);
  churn(sp, false, 2500, 300000);
}

void test_growth_is_amortised(cp_value *sp) {
  enum { COUNT = 1000000 };
  size_t copies = 0;
  sp[0] = CP_FRAME;
  sp[1] = cp_array_new(0);
  for (int64_t i = 0; i < COUNT; i++) {
    cp_value store = CP_SLOT(sp[1], 1);
    sp[1] = i % 2 ? cp_array_push_back(sp[1], CP_INT(i)) : cp_array_push_front(CP_INT(i), sp[1]);
    if (CP_SLOT(sp[1], 1) != store) copies += (size_t)i;
    safepoint(sp + 2);
  }
  CHECK(copies < 8 * COUNT);
  CHECK(cp_array_get(sp[1], 0) == CP_INT(COUNT - 2));
  CHECK(cp_array_get(sp[1], COUNT - 1) == CP_INT(COUNT - 1));
}

static cp_value make_text(cp_value *sp, cp_value thunk) {
  int64_t number = CP_THUNK_SLOT(thunk, 0);
  cp_begin_thunk(thunk, "text:1:1");
  sp[0] = CP_FRAME;
  sp[1] = thunk;
  cp_collect(sp + 2, 0);
  return cp_update(sp[1], cp_show_int(number));
}

static const cp_info text_info = {(cp_code)make_text, 0, 1};

void test_thunks(cp_value *sp) {
  static cp_value top_level[] = {(cp_value)&text_info, CP_INT(7)};
  cp_value *words = cp_allocate_code(&text_info);
  words[1] = CP_INT(42);
  sp[0] = CP_FRAME;
  sp[1] = CP_THUNK(words);
  cp_force(sp + 2, sp[1]);
  cp_force(sp + 2, CP_THUNK(top_level));
  for (int major = 0; major < 3; major++) {
    cp_request_collection(major);
    cp_collect(sp + 2, 0);
    CHECK(strcmp(cp_string_bytes(cp_peek(sp[1])), "42") == 0);
    CHECK(strcmp(cp_string_bytes(cp_peek(CP_THUNK(top_level))), "7") == 0);
  }
  CHECK(!CP_IS_THUNK(sp[1]));
}

void test_stores_without_allocation(cp_value *sp) {
  sp[0] = CP_FRAME;
  sp[1] = cp_slots_new(1);
  cp_collect(sp + 2, 0);
  cp_value young = cp_from_double(1.5);
  for (int i = 0; i < 3000001; i++) cp_slots_set(sp[1], 0, i % 2 ? CP_UNIT : young);
  CHECK(cp_remembered.capacity <= 1 << 20);
  cp_collect(sp + 2, 0);
  CHECK(cp_to_double(cp_slots_get(sp[1], 0)) == 1.5);
}

static int open_handles;

static void release(void *pointer) {
  open_handles--;
  if (pointer) puts(pointer);
}

void test_handles(cp_value *sp) {
  sp[0] = CP_FRAME;
  sp[1] = cp_handle_new("at exit", release);
  sp[2] = cp_handle_new("closed", release);
  sp[3] = cp_slots_new(50);
  open_handles = 2;
  /* Each lives long enough to grow old. */
  for (size_t i = 0; i < 5000; i++, open_handles++) {
    cp_slots_set(sp[3], i % 50, cp_handle_new(NULL, release));
    safepoint(sp + 4);
    CHECK(open_handles < 500);
  }
  cp_handle_close(sp[2]);
  cp_handle_close(sp[2]);
  CHECK(cp_handle_pointer(sp[2]) == NULL && strcmp(cp_handle_pointer(sp[1]), "at exit") == 0);
}

void fill_memory(cp_value *sp) {
  sp[0] = CP_FRAME;
  for (sp[1] = CP_UNIT;; safepoint(sp + 2)) {
    cp_value cell = cp_slots_new(6);
    cp_slots_set(cell, 0, sp[1]);
    sp[1] = cell;
  }
}

void flatten_huge_rope(cp_value *sp) {
  (void)sp;
  cp_value text = cp_string_from("x");
  for (int i = 0; i < 55; i++) text = cp_string_append(text, text);
  cp_print_line(text);
}
