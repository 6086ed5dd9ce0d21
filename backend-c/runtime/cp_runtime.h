/* The contract between generated C and the runtime. Foreign C code uses cp.h instead.
 *
 * Values. A value is one 64-bit word:
 *
 *   ..n0    an integer n. Bool is 0 or 1, () is 0, and a variant without fields is its tag.
 *   .001    the address of an evaluated object, plus 1
 *   .011    the address of a thunk, plus 3
 *   .101    a double of ordinary size: see cp_pack_double. Any other double is an object.
 *   .111    no value. It is left to marks on the shadow stack, and to bytecode.
 *
 * Objects. An object is a header word followed by slots. The low bits of the header say how to
 * read it:
 *
 *   000     the address of a cp_info: a closure or an unevaluated thunk, whose slots hold what it
 *           captured. A thunk has at least one slot, which receives its result.
 *   001     CP_HEADER(kind, size)
 *   010     forwarded, during a collection
 *   100     CP_VARIANT(tag, size): a variant, whose slots are its fields
 *
 * An object outside the heap is static. It points only to static objects, except that a static
 * thunk is updated like any other.
 *
 * Roots. Every function takes `sp`, the first free word of the shadow stack, and passes on the
 * first word above its own roots. Each word below `sp` is a value or a mark. A mark separates two
 * frames: a collection flags each one that it passes, and a minor one stops at the first that is
 * flagged, since no frame below it has run since. Release code stores CP_FRAME under its own roots.
 * Debug code stores a mark above them for each call, which names the call: see cp_trace.h. The
 * shadow stack grows up from the low end of the C stack's own region, so one comparison checks both.
 *
 * Collection. Only the functions that take `sp` may collect. All others may allocate, but never
 * move anything: when the nursery is full they take memory elsewhere and make cp_heap_is_short
 * true, which generated code tests after calling them.
 *
 * Tail calls. A tail call is a C call while the C stack is shallow, which an optimising compiler
 * turns into a jump. Deeper down it is left in cp_pending and CP_BOUNCE is returned, to the nearest
 * caller that needs a result, which calls cp_bounce.
 *
 * The inline functions have one external definition in the runtime, for a C compiler that does not
 * inline them.
 */
#ifndef CP_RUNTIME_H
#define CP_RUNTIME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "cp_inline.h"

#ifndef CP_VALUE_DEFINED
#define CP_VALUE_DEFINED
typedef int64_t cp_value;
#endif

#define CP_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define CP_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define CP_FAILS __attribute__((noreturn, cold))
#define CP_UNUSED __attribute__((unused))
#define CP_QUOTE_(text) #text
#define CP_QUOTE(text) CP_QUOTE_(text)
/* Names a C function without declaring it under that name, which could clash with a built-in. */
#define CP_SYMBOL(name) __asm__(CP_QUOTE(__USER_LABEL_PREFIX__) name)

/* Values and objects */

#define CP_INT(n) ((cp_value)((uint64_t)(n) << 1))
#define CP_UNTAG(value) ((value) >> 1)
#define CP_UNIT CP_INT(0)
#define CP_FALSE CP_INT(0)
#define CP_TRUE CP_INT(1)
#define CP_OBJECT(address) ((cp_value)(address) + 1)
#define CP_THUNK(address) ((cp_value)(address) + 3)
#define CP_IS_INT(value) (!((value) & 1))
#define CP_IS_POINTER(value) (((value) & 5) == 1)
#define CP_IS_OBJECT(value) (((value) & 7) == 1)
#define CP_IS_THUNK(value) (((value) & 3) == 3)
#define CP_WORDS(object) ((cp_value *)((object) - 1))
#define CP_THUNK_WORDS(thunk) ((cp_value *)((thunk) - 3))
#define CP_SLOT(object, index) (CP_WORDS(object)[(index) + 1])
#define CP_THUNK_SLOT(thunk, index) (CP_THUNK_WORDS(thunk)[(index) + 1])

enum cp_kind {
  CP_KIND_TUPLE,     /* `size` values */
  CP_KIND_SUM,       /* one value; the size field holds the number of the alternative instead */
  CP_KIND_ARRAY,     /* length, store, offset, and possibly its own elements: see CP_ELEMENT */
  CP_KIND_REF,       /* one value */
  CP_KIND_EVALUATED, /* a thunk whose first slot is its result, which is never a thunk */
  CP_KIND_DOUBLE,    /* one word that is not a value */
  CP_KIND_STRING,    /* a length in bytes, as an integer, then the bytes and a NUL */
  CP_KIND_HANDLE,    /* a C pointer and its finaliser, which are not values */
  CP_KIND_ROPE,      /* a string: length, front, back */
  CP_KIND_SUFFIX,    /* a string: length, a flat string that ends with it, its offset there */
  CP_KIND_PRIVATE    /* this kind and those after it, up to 31, are the runtime's own */
};
#define CP_HEADER(kind, size) ((cp_value)(size) << 8 | (kind) << 3 | 1)
#define CP_HAS_KIND(object, kind) ((CP_WORDS(object)[0] & 255) == CP_HEADER(kind, 0))
#define CP_EVALUATED CP_HEADER(CP_KIND_EVALUATED, 1)
#define CP_ALTERNATIVE(sum) (CP_WORDS(sum)[0] >> 8)
#define CP_VARIANT(tag, size) ((cp_value)(tag) << 24 | (size) << 3 | 4)
#define CP_VARIANT_SIZE(header) ((size_t)(header) >> 3 & 0x1FFFFF)
#define CP_TAG(variant) (CP_WORDS(variant)[0] >> 24)

/* A closure's code is `cp_value code(cp_value *sp, cp_value closure, cp_value argument...)`, and
 * returns an evaluated value or CP_BOUNCE. A thunk's is `cp_value code(cp_value *sp, cp_value
 * thunk)`, which updates the thunk and returns its result. */
typedef void (*cp_code)(void);
typedef struct cp_info {
  cp_code code;
  uint32_t arity; /* from 1 to CP_MAX_ARITY; 0 for a thunk */
  uint32_t size;  /* the number of slots, all of them values */
} cp_info;
#define CP_MAX_ARITY 8
#define CP_INFO(closure) ((const cp_info *)CP_WORDS(closure)[0])

typedef struct cp_boxed_double {
  cp_value header;
  double value;
} cp_boxed_double;

inline double cp_double_of_bits(cp_value bits) {
  return (union { cp_value bits; double value; }){.bits = bits}.value;
}

inline cp_value cp_bits_of_double(double value) {
  return (union { cp_value bits; double value; }){.value = value}.bits;
}

/* Self-tagging, after Melançon, Feeley and Serrano. Zero, the infinities, NaN and the magnitudes from
 * 2^-63 to 2^65 are the doubles in which, after a small offset, three bits of the exponent agree.
 * Those bits are rotated to the place of the tag. The result is a value if CP_IS_PACKED. */
#define CP_DOUBLE_OFFSET ((uint64_t)11 << 58)
#define CP_IS_PACKED(word) CP_LIKELY(((word) & 7) == 5)
#define CP_ROTATE(word, by) ((word) << (by) | (word) >> (64 - (by)))
#define CP_SMALL_FUNCTION inline __attribute__((always_inline))

CP_SMALL_FUNCTION cp_value cp_pack_double(double number) {
  uint64_t bits = (union { double number; uint64_t bits; }){number}.bits + CP_DOUBLE_OFFSET;
  return (cp_value)CP_ROTATE(bits, 5);
}

/* The number in a value of type Double, in either form. */
CP_SMALL_FUNCTION double cp_unpack_double(cp_value value) {
  uint64_t bits = CP_LIKELY(value & 4) ? CP_ROTATE((uint64_t)value, 59) - CP_DOUBLE_OFFSET
                                       : (uint64_t)CP_SLOT(value, 0);
  return (union { uint64_t bits; double number; }){bits}.number;
}
#define CP_DOUBLE(value) cp_unpack_double(value)
/* Its first test is that of CP_DOUBLE, so that the C compiler can make it once for both. */
#define CP_IS_THUNK_OF_DOUBLE(value) (CP_UNLIKELY(!((value) & 4)) && CP_LIKELY((value) & 2))
/* The value of any double. */
cp_value cp_box_double(cp_value *sp, double number);

/* A shorter string than this is always flat, and this many bytes can be read from any flat one. */
#define CP_SHORT_STRING 40

/* Defines a static string of `length` bytes, from a C string literal or a braced list of bytes. */
#define CP_STATIC_STRING(name, length, ...)                                                        \
  static const struct {                                                                            \
    cp_value header, bytes;                                                                        \
    char text[(length) < CP_SHORT_STRING ? CP_SHORT_STRING : ((length) / 8 + 1) * 8];              \
  } name = {CP_HEADER(CP_KIND_STRING, (length) / 8 + 2), CP_INT(length), __VA_ARGS__}

/* Failures. A site is the text `FILE:LINE:COLUMN`. */

CP_FAILS void cp_fail_undefined(const char *site);
CP_FAILS void cp_fail_overflow(const char *site);
CP_FAILS void cp_fail_division(const char *site);
CP_FAILS void cp_fail_stack(const char *site);
CP_FAILS void cp_fail_index(const char *site, cp_value array, cp_value index);
/* The site of the latest foreign call, which cp.h reports failures at. */
extern const char *cp_foreign_site;
/* The site of the program's own call that led into the standard library, which reports its failures
 * there. It is set just before a call, and read as the callee starts. */
extern const char *cp_caller;

/* The stack */

#if defined(__x86_64__)
#define CP_C_STACK()                                                                               \
  __extension__({                                                                                  \
    register uintptr_t cp_top;                                                                     \
    __asm__("movq %%rsp, %0" : "=r"(cp_top));                                                      \
    cp_top;                                                                                        \
  })
#else
#define CP_C_STACK() ((uintptr_t)__builtin_frame_address(0))
#endif
/* Room for one function's frames and for the C functions that it calls. */
#define CP_STACK_MARGIN ((uintptr_t)2 << 20)
#define CP_CHECK_STACK(site)                                                                       \
  if (CP_UNLIKELY(CP_C_STACK() < (uintptr_t)sp + CP_STACK_MARGIN)) cp_fail_stack(site)
/* The stacks are shallow while more than this lies between them. */
extern uintptr_t cp_shallow_gap;
#define CP_STACK_IS_SHALLOW() CP_LIKELY(CP_C_STACK() - (uintptr_t)sp > cp_shallow_gap)
#define CP_FRAME 7

/* The heap. To allocate, test cp_heap_is_short, call cp_collect if so, and take cp_heap. */

extern char *cp_heap, *cp_heap_limit;
extern char *cp_nursery;
extern size_t cp_nursery_bytes;
#define cp_heap_is_short(words) CP_UNLIKELY(cp_heap + 8 * (words) > cp_heap_limit)
#define CP_TAKE(words) ((cp_value *)(void *)((cp_heap += 8 * (words)) - 8 * (words)))
#define CP_IS_YOUNG(pointer) ((uintptr_t)(pointer) - (uintptr_t)cp_nursery < cp_nursery_bytes)
/* Collects, and leaves room at cp_heap for `words` words. */
__attribute__((cold)) void cp_collect(cp_value *sp, size_t words);
/* Records that a thunk outside the nursery, static or not, has been given a pointer. */
void cp_remember_thunk(cp_value thunk);
/* Stores a pointer in a slot outside the nursery. */
void cp_store_old(cp_value *slot, cp_value value);

/* Thunks */

/* The header of a thunk that is being evaluated. Its one slot holds its site, as an integer. */
extern const cp_info cp_running_thunk;
#define CP_IS_EVALUATED(thunk) (CP_THUNK_WORDS(thunk)[0] == CP_EVALUATED)
#define CP_ENTER(sp, thunk)                                                                        \
  ((cp_value(*)(cp_value *, cp_value))((const cp_info *)CP_THUNK_WORDS(thunk)[0])->code)(sp, thunk)

/* A thunk's code calls this once it has read what it captured, which is dropped. */
inline void cp_begin_thunk(cp_value thunk, const char *site) {
  CP_THUNK_WORDS(thunk)[0] = (cp_value)&cp_running_thunk;
  CP_THUNK_SLOT(thunk, 0) = CP_INT(site);
}

extern bool cp_speculating;
CP_FAILS void cp_abandon(void);

inline cp_value cp_update(cp_value thunk, cp_value result) {
  /* A speculation does not mark the thunks that it runs, so a nested one may have finished this. */
  if (CP_UNLIKELY(cp_speculating) && (!CP_IS_THUNK(thunk) || CP_IS_EVALUATED(thunk))) cp_abandon();
  CP_THUNK_WORDS(thunk)[0] = CP_EVALUATED;
  CP_THUNK_SLOT(thunk, 0) = result;
  if (CP_UNLIKELY(CP_IS_POINTER(result) && !CP_IS_YOUNG(thunk))) cp_remember_thunk(thunk);
  return result;
}

/* The result of a thunk that has one already; any other value as it is. */
inline cp_value cp_peek(cp_value value) {
  return CP_IS_THUNK(value) && CP_IS_EVALUATED(value) ? CP_THUNK_SLOT(value, 0) : value;
}

inline cp_value cp_force(cp_value *sp, cp_value value) {
  if (!CP_IS_THUNK(value)) return value;
  return CP_IS_EVALUATED(value) ? CP_THUNK_SLOT(value, 0) : CP_ENTER(sp, value);
}

/* The same out of line. It checks the stack, since a chain of thunks may make no call. */
cp_value cp_evaluate(cp_value *sp, cp_value value);
/* The same for a thunk that is not evaluated, from a frame that has its own mark. */
cp_value cp_enter(cp_value *sp, cp_value thunk);

/* Calls */

#define CP_BOUNCE CP_OBJECT(0)
/* A call about to be made. It holds no roots: nothing collects before it is read. */
extern struct cp_pending {
  cp_value function;
  size_t count;
  cp_value arguments[CP_MAX_ARITY];
} cp_pending;
/* Makes the pending call, whatever the function's arity. It may return CP_BOUNCE. */
cp_value cp_call_pending(cp_value *sp);
/* Makes pending calls until one gives a result. */
cp_value cp_bounce(cp_value *sp);

/* For each count N of arguments: cp_deferN leaves a call pending, cp_callN makes one and may return
 * CP_BOUNCE, and cp_tailN does whichever the depth of the stack allows. */
#define CP_EACH_1(f) f(0)
#define CP_EACH_2(f) CP_EACH_1(f) f(1)
#define CP_EACH_3(f) CP_EACH_2(f) f(2)
#define CP_EACH_4(f) CP_EACH_3(f) f(3)
#define CP_EACH_5(f) CP_EACH_4(f) f(4)
#define CP_EACH_6(f) CP_EACH_5(f) f(5)
#define CP_EACH_7(f) CP_EACH_6(f) f(6)
#define CP_EACH_8(f) CP_EACH_7(f) f(7)
#define CP_EACH_ARITY(f) f(1) f(2) f(3) f(4) f(5) f(6) f(7) f(8)
#define CP_PARAMETER(i) , cp_value a##i
#define CP_ARGUMENT(i) , a##i
#define CP_KEEP(i) cp_pending.arguments[i] = a##i;
#define CP_CALLS(n)                                                                                \
  typedef cp_value (*cp_code##n)(cp_value *, cp_value CP_EACH_##n(CP_PARAMETER));                  \
  inline cp_value cp_defer##n(cp_value f CP_EACH_##n(CP_PARAMETER)) {                              \
    cp_pending.function = f;                                                                       \
    cp_pending.count = n;                                                                          \
    CP_EACH_##n(CP_KEEP) return CP_BOUNCE;                                                         \
  }                                                                                                \
  cp_value cp_mismatch##n(cp_value *sp, cp_value f CP_EACH_##n(CP_PARAMETER));                     \
  inline cp_value cp_call##n(cp_value *sp, cp_value f CP_EACH_##n(CP_PARAMETER)) {                 \
    const cp_info *info = CP_INFO(f);                                                              \
    cp_code##n code = CP_LIKELY(info->arity == n) ? (cp_code##n)info->code : cp_mismatch##n;       \
    return code(sp, f CP_EACH_##n(CP_ARGUMENT));                                                   \
  }                                                                                                \
  inline cp_value cp_tail##n(cp_value *sp, cp_value f CP_EACH_##n(CP_PARAMETER)) {                 \
    if (CP_STACK_IS_SHALLOW()) return cp_call##n(sp, f CP_EACH_##n(CP_ARGUMENT));                  \
    return cp_defer##n(f CP_EACH_##n(CP_ARGUMENT));                                                \
  }
CP_EACH_ARITY(CP_CALLS)

/* Conversions, which cp_conversion.h explains. Each is given as its static text, or as an integer
 * that the runtime has made. `compiled` is the same result as generated code makes it, or (). */

/* For an evaluated function, array, cell or foreign object, or a tuple of functions to join. */
cp_value cp_convert(cp_value conversion, cp_value value, cp_value compiled);
/* For any value, which is not forced. The result may be a thunk. */
cp_value cp_convert_later(cp_value conversion, cp_value value, cp_value compiled);
/* The same, where the result may be one of several routes to a function. */
cp_value cp_convert_route(cp_value conversion, cp_value value, cp_value compiled);
/* The same, for a tuple of fields to merge. */
cp_value cp_join_later(cp_value conversion, cp_value fields, cp_value compiled);
/* Whether two of a tuple of evaluated functions may call the same one. */
cp_value cp_may_share(cp_value functions);

/* Speculation. A function that one can reach either abandons it as it starts, or spends fuel if it
 * calls or loops, and then begins a thunk with CP_BEGIN_RESUMABLY. */

/* One for each site that speculates, zero at first. */
typedef struct cp_speculation {
  int64_t skips;  /* the thunks to leave as they are */
  int64_t debt;   /* the fuel spent on results that have not been needed yet */
  int64_t turn;   /* the latest speculation inside which it was sampled */
  int credit;     /* the evaluations before the next sample */
  int period;     /* from one sample to the next */
  /* Each pause is longer than the last. A cheap failure is forgotten in time, and a waste is not. */
  int failures, wastes;
  bool is_in_debt;
} cp_speculation;
/* Not of the type of a value, so that the C compiler knows that no store to the heap changes it. */
extern long long cp_fuel;
/* Above this address a speculation is under way, and may take on another. */
extern uintptr_t cp_nesting_limit;
#define CP_MAY_NEST(site)                                                                          \
  (CP_C_STACK() > cp_nesting_limit && CP_LIKELY((site).credit > 0) && ((site).credit--, true))
/* The thunk, evaluated if that can be done unnoticed. */
cp_value cp_speculate(cp_value *sp, cp_value thunk, cp_speculation *site);
/* Spends fuel for the length of a string or an array that a function of std is given. */
void cp_charge(cp_value value);
#define CP_SPEND_FUEL() if (CP_UNLIKELY(--cp_fuel < 0)) cp_abandon()
#define CP_GUARD_EFFECT() if (CP_UNLIKELY(cp_speculating)) cp_abandon()
#define CP_BEGIN_RESUMABLY(thunk, site)                                                            \
  if (!cp_speculating) cp_begin_thunk(thunk, site);                                                \
  else CP_SPEND_FUEL()

/* Compact code calls these in place of the tests above. */

cp_value *cp_take(cp_value *sp, size_t words);
/* The value of a call that gave `result`. */
cp_value cp_settle(cp_value *sp, cp_value result);
/* As CP_BEGIN_RESUMABLY. */
void cp_open_thunk(cp_value thunk, const char *site);

/* Cells. A view is a cell seen through a conversion, and has the identity of the cell under it. */

cp_value cp_view_read(cp_value view);
void cp_view_write(cp_value view, cp_value value);
bool cp_same_ref(cp_value a, cp_value b);
#define CP_IS_CELL(ref) CP_LIKELY(CP_WORDS(ref)[0] == CP_HEADER(CP_KIND_REF, 1))
/* In a release build, a cell of a double may be a box whose number changes. */
cp_value cp_new_raw_double(double number);
#define CP_RAW_DOUBLE(cell) (((cp_boxed_double *)(void *)CP_WORDS(cell))->value)

/* Stores any value, possibly a thunk, in a slot of an object in the heap. */
inline void cp_store(cp_value *slot, cp_value value) {
  if (CP_IS_POINTER(value) && !CP_IS_YOUNG(slot)) cp_store_old(slot, value);
  else *slot = value;
}

/* Arrays. The elements, which may be thunks, are slots of the store from an offset on. An array
 * that holds its own elements is its own store, with the offset 3; generated code builds those. */

#define CP_LENGTH(array) CP_SLOT(array, 0)
#define CP_ELEMENT(array, index) CP_SLOT(CP_SLOT(array, 1), CP_UNTAG(CP_SLOT(array, 2) + (index)))
/* Any other array is a view, which has a length too, and converts each element as it is read. */
#define CP_IS_WINDOW(array) CP_LIKELY((CP_WORDS(array)[0] & 255) == CP_HEADER(CP_KIND_ARRAY, 0))
cp_value cp_view_element(cp_value view, cp_value index);
/* Each takes amortised time in proportion to the shorter operand, unless the longer one has been
 * extended at that end before. */
cp_value cp_array_append(cp_value front, cp_value back);
cp_value cp_array_push_back(cp_value front, cp_value element);
cp_value cp_array_push_front(cp_value element, cp_value back);
/* The pushes that can follow without a copy. */
size_t cp_array_room(cp_value array);
/* A push on an array that nothing else holds, if `room` is not 0. A store's second slot is its end. */
#define CP_PUSH_OWNED(result, array, element, room, store)                                         \
  if (CP_LIKELY(room > 0)) {                                                                       \
    cp_value cp_end = CP_SLOT(CP_SLOT(array, 1), 1);                                               \
    CP_SLOT(CP_SLOT(array, 1), 1) = cp_end + CP_INT(1);                                            \
    store(&CP_SLOT(CP_SLOT(array, 1), CP_UNTAG(cp_end)), element);                                 \
    CP_LENGTH(array) += CP_INT(1), room--, result = array;                                         \
  } else room = cp_array_room(result = cp_array_push_back(array, element))
/* All but the first `count` elements, which the array has. Nothing is copied. */
cp_value cp_array_drop(cp_value array, cp_value count);

/* Strings. Every form of string has its length in bytes in its first slot. */

cp_value cp_string_append(cp_value front, cp_value back);
/* Negative, zero or positive, by code point. */
int cp_string_compare(cp_value a, cp_value b);
bool cp_string_same_bytes(cp_value a, cp_value b);

/* A flat string is padded with zeros to a whole word, so a short one is compared in one step. */
inline bool cp_string_equal(cp_value a, cp_value b) {
  if (a == b) return true;
  if (CP_SLOT(a, 0) != CP_SLOT(b, 0)) return false;
  if (CP_WORDS(a)[0] == CP_HEADER(CP_KIND_STRING, 2) && CP_WORDS(b)[0] == CP_WORDS(a)[0])
    return CP_SLOT(a, 1) == CP_SLOT(b, 1);
  return cp_string_same_bytes(a, b);
}

/* The notation in which values are printed. */
cp_value cp_show_int(cp_value integer);
cp_value cp_show_double(double value);
cp_value cp_show_string(cp_value string);
/* Writes the string and a line end to standard output. */
void cp_print_line(cp_value string);

/* Sets the runtime up, runs the program on its own stack, flushes, and ends the process. */
int cp_run(int argc, char **argv, void (*program)(cp_value *sp));
/* Runs `entry` within a program, flushes, and says whether it finished. A failure or an interrupt
 * is reported as usual, but ends only the entry. Calls do not nest. */
bool cp_protect(cp_value *sp, void (*entry)(cp_value *sp));

#endif
