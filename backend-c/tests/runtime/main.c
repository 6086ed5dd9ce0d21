/* Failures, filters from standard input to standard output, and the choice of a scenario. */
#include "scenarios.h"

static cp_value need_itself(cp_value *sp, cp_value thunk) {
  cp_begin_thunk(thunk, "knot.cp:1:2");
  sp[0] = CP_FRAME;
  sp[1] = thunk;
  return cp_update(thunk, cp_force(sp + 2, thunk));
}

static void force_knot(cp_value *sp) {
  static const cp_info info = {(cp_code)need_itself, 0, 1};
  static cp_value knot[] = {(cp_value)&info, CP_UNIT};
  cp_force(sp, CP_THUNK(knot));
}

static void interrupt_allocation(cp_value *sp) {
  for (raise(SIGINT);; safepoint(sp)) cp_from_double(0);
}

static void interrupt_bare_loop(cp_value *sp) {
  for (raise(SIGINT); *(volatile cp_value *)sp != 1;) continue;
}

static void test_protect(cp_value *sp) {
  sp[0] = CP_FRAME;
  sp[1] = cp_string_from("kept");
  void (*failing[])(cp_value *) = {force_knot, force_knot, interrupt_allocation,
                                   interrupt_bare_loop};
  for (size_t i = 0; i < 4; i++) CHECK(!cp_protect(sp + 2, failing[i]));
  CHECK(cp_protect(sp + 2, test_thunks));
  cp_print_line(sp[1]);
}

static void survive_full_memory(cp_value *sp) {
  CHECK(!cp_protect(sp, fill_memory));
  CHECK(cp_protect(sp, test_growth_is_amortised));
}

static int64_t descend(cp_value *sp) {
  CP_CHECK_STACK("deep.cp:3:4");
  sp[0] = CP_FRAME;
  return sp[1] == 1 ? 0 : descend(sp + 1) / 2 + sp[0];
}

static void exhaust_stack(cp_value *sp) {
  puts("before");
  printf("%d\n", (int)descend(sp));
}

static void fault(cp_value *sp) {
  (void)sp;
  puts("before");
  cp_foreign_site = "call.cp:5:6";
  raise(SIGSEGV);
}

static void print_for_ever(cp_value *sp) {
  for (;; safepoint(sp)) cp_print_line(cp_string_from("again"));
}

static void show_doubles(cp_value *sp) {
  for (double number; fread(&number, sizeof number, 1, stdin); safepoint(sp))
    cp_print_line(cp_show_double(number));
}

static void repair_text(cp_value *sp) {
  static char bytes[1 << 20];
  (void)sp;
  cp_print_line(cp_string_new(bytes, fread(bytes, 1, sizeof bytes, stdin)));
}

static void show_values(cp_value *sp) {
  (void)sp;
  cp_print_line(cp_show_string(cp_string_new("\"\\\n\t\r\0\x1B\x7F\xC2\x85\xC2\xA0.", 13)));
  cp_print_line(cp_show_int(CP_INT(CP_INT_MIN)));
  cp_print_line(cp_show_int(CP_INT(0)));
}

int main(int argc, char **argv) {
#define SCENARIO(name)                                                                             \
  if (strcmp(argv[1], #name) == 0) return cp_run(argc, argv, name);
  SCENARIO(test_sequences)
  SCENARIO(test_large_sequences)
  SCENARIO(test_growth_is_amortised)
  SCENARIO(test_thunks)
  SCENARIO(test_stores_without_allocation)
  SCENARIO(test_handles)
  SCENARIO(test_calls)
  SCENARIO(test_conversions)
  SCENARIO(test_protect)
  SCENARIO(fill_memory)
  SCENARIO(survive_full_memory)
  SCENARIO(flatten_huge_rope)
  SCENARIO(exhaust_stack)
  SCENARIO(fault)
  SCENARIO(print_for_ever)
  SCENARIO(show_doubles)
  SCENARIO(repair_text)
  SCENARIO(show_values)
  return 2;
}
