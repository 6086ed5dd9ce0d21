/* Applies conversions. A converted function, like a thunk that waits to be converted, holds one
 * conversion and the value that it was applied to. Converting it again composes the two.
 *
 * The first few times, it also holds the same value as compiled code makes it, which is what runs
 * when it is called or forced. That is quicker, but is a chain as long as the casts so far.
 *
 * Applying a conversion never runs the program's code, and so never collects. Where it needs a value
 * that has not been computed it gives that thunk instead, and can be tried again later. */
#include "cp_conversion.h"

/* The slots of a converted function and of a waiting thunk. */
enum { CP_HELD_CONVERSION, CP_HELD_VALUE, CP_HELD_DEPTH, CP_HELD_COMPILED, CP_HELD_SIZE };

/* The depth counts the conversions that have been composed, up to just past this. */
#define CP_DEEPEST_COMPILED CP_INT(6)
#define CP_DEEPER(depth) ((depth) > CP_DEEPEST_COMPILED ? (depth) : (depth) + CP_INT(1))

/* A conversion of no more steps than this is made at once, if the value is there. */
#define CP_LIGHT_WEIGHT 32
/* A top-like recursive type is built from nothing for ever, so building at once needs a bound. */
#define CP_SPREAD_LEVELS 4
/* The inner tuples of a value in which waiting conversions are looked for. */
#define CP_SEARCHED_TUPLES 16
#define CP_ENDLESS UINT32_MAX

static cp_value cp_apply_conversion(cp_conversion *conversion, cp_value value);

/* The most steps that a conversion takes if it delays nothing but calls, reads and writes. */
static uint32_t cp_weight(cp_conversion *conversion) {
  if (CP_LIKELY(conversion->weight)) return conversion->weight;
  conversion->weight = CP_ENDLESS;
  if (conversion->is_irregular) return CP_ENDLESS;
  char kind = conversion->kind;
  size_t count = kind == CP_FUNCTION || kind == CP_STORAGE ? 0
                 : kind == CP_ARRAY                        ? 1
                                                           : conversion->count - (kind == CP_JOIN);
  uint64_t weight = 0;
  for (size_t i = 0; i < count; i++) {
    uint64_t own = cp_weight(cp_child(conversion, i));
    if (own == CP_ENDLESS) return CP_ENDLESS;
    weight = kind == CP_CASES || kind == CP_TAGS ? cp_max(weight, own) : weight + own;
  }
  if (kind == CP_ARRAY) weight *= CP_LONGEST_COPIED;
  return conversion->weight = (uint32_t)cp_min(weight + (kind != CP_SELECT), CP_ENDLESS - 1);
}

/* Its slots are cleared, since a conversion may stop halfway. */
static cp_value cp_blank_tuple(size_t size) {
  cp_value tuple = cp_allocate(CP_KIND_TUPLE, size);
  for (size_t i = 0; i < size; i++) CP_SLOT(tuple, i) = CP_UNIT;
  return tuple;
}

static cp_value *cp_hold(const cp_info *info, cp_conversion *conversion, cp_value value,
                         cp_value depth, cp_value compiled) {
  cp_value *words = cp_allocate_code(info);
  words[1 + CP_HELD_CONVERSION] = CP_CONVERSION_VALUE(conversion);
  words[1 + CP_HELD_VALUE] = value;
  words[1 + CP_HELD_DEPTH] = depth;
  words[1 + CP_HELD_COMPILED] = compiled;
  return words;
}

/* A loop that only calls converted functions allocates nowhere else. */
static cp_value cp_collect_if_short(cp_value *sp, cp_value kept) {
  if (!cp_heap_is_short(0)) return kept;
  sp[0] = CP_FRAME;
  sp[1] = kept;
  cp_collect(sp + 2, 0);
  return sp[1];
}

/* Converts a value, and runs the thunks that this needs. */
static cp_value cp_convert_fully(cp_value *sp, cp_conversion *conversion, cp_value value) {
  for (;;) {
    cp_value result = cp_apply_conversion(conversion, value);
    if (!CP_IS_THUNK(result)) return cp_collect_if_short(sp, result);
    sp[0] = CP_FRAME;
    sp[1] = value;
    cp_force(sp + 2, result);
    value = sp[1];
  }
}

/* Thunks */

static bool cp_takes_compiled(cp_value function);
static cp_value cp_with_compiled(cp_value function, cp_value compiled);

/* These are never marked as running: a cycle through one also passes through a thunk of the program. */
static cp_value cp_run_conversion(cp_value *sp, cp_value thunk) {
  CP_CHECK_STACK(NULL);
  return cp_convert_fully(sp, cp_identity, thunk);
}

static cp_value cp_run_compiled(cp_value *sp, cp_value thunk) {
  CP_CHECK_STACK(NULL);
  sp[0] = CP_FRAME;
  sp[1] = thunk;
  cp_value result = cp_force(sp + 2, CP_THUNK_SLOT(thunk, CP_HELD_COMPILED));
  return CP_IS_THUNK(sp[1]) ? cp_update(sp[1], result) : sp[1];
}

/* A route is made here, so that it remembers its function. Only its calls are left to compiled code. */
static cp_value cp_run_route(cp_value *sp, cp_value thunk) {
  CP_CHECK_STACK(NULL);
  cp_conversion *conversion = CP_CONVERSION(CP_THUNK_SLOT(thunk, CP_HELD_CONVERSION));
  sp[0] = CP_FRAME;
  sp[1] = thunk;
  sp[2] = CP_THUNK_SLOT(thunk, CP_HELD_COMPILED);
  cp_value result = cp_convert_fully(sp + 3, conversion, CP_THUNK_SLOT(thunk, CP_HELD_VALUE));
  if (CP_IS_OBJECT(result) && cp_takes_compiled(result)) {
    sp[0] = CP_FRAME;
    sp[3] = result;
    cp_value compiled = cp_force(sp + 4, sp[2]);
    result = cp_with_compiled(sp[3], compiled);
  }
  return CP_IS_THUNK(sp[1]) ? cp_update(sp[1], result) : sp[1];
}

enum cp_waiting { CP_WAITS_PLAINLY, CP_WAITS_COMPILED, CP_WAITS_AS_ROUTE };
static const cp_info cp_waiting_infos[] = {
    {.code = (cp_code)cp_run_conversion, .size = CP_HELD_SIZE},
    {.code = (cp_code)cp_run_compiled, .size = CP_HELD_SIZE},
    {.code = (cp_code)cp_run_route, .size = CP_HELD_SIZE}};
#define CP_IS_AMONG(header, infos) ((uintptr_t)(header) - (uintptr_t)(infos) < sizeof(infos))
#define CP_IS_WAITING(value)                                                                       \
  (CP_IS_THUNK(value) && CP_IS_AMONG(CP_THUNK_WORDS(value)[0], cp_waiting_infos))

static __attribute__((noinline)) cp_value cp_finish_waiting(cp_value thunk) {
  cp_conversion *conversion = CP_CONVERSION(CP_THUNK_SLOT(thunk, CP_HELD_CONVERSION));
  cp_value result = cp_apply_conversion(conversion, CP_THUNK_SLOT(thunk, CP_HELD_VALUE));
  return CP_IS_THUNK(result) ? result : cp_update(thunk, result);
}

static inline cp_value cp_finished(cp_value value) {
  value = cp_peek(value);
  return CP_IS_WAITING(value) ? cp_finish_waiting(value) : value;
}

cp_value cp_finish_conversions(cp_value value) { return cp_finished(value); }

/* A monomorphic foreign function may give a value of the elements' type that is no element. It is
 * told by being of a kind that C can make, and has the layout that is wanted already. */
#define CP_IS_STORED_AS(value, kind) CP_LIKELY(CP_IS_OBJECT(value) && CP_HAS_KIND(value, kind))
#define CP_HAS_SLOTS(value)                                                                        \
  (CP_IS_STORED_AS(value, CP_KIND_TUPLE) || (CP_IS_OBJECT(value) && (CP_WORDS(value)[0] & 7) == 4))

/* Finds the value that a conversion really starts from, and gives the conversion from there. */
static inline cp_conversion *cp_trace_back(cp_conversion *conversion, cp_value *value) {
  while (conversion != cp_identity) {
    cp_value found = *value = cp_peek(*value);
    if (CP_IS_WAITING(found)) {
      conversion = cp_compose(CP_CONVERSION(CP_THUNK_SLOT(found, CP_HELD_CONVERSION)), conversion);
      *value = CP_THUNK_SLOT(found, CP_HELD_VALUE);
    } else if (conversion->kind == CP_SELECT && CP_HAS_SLOTS(found)) {
      *value = CP_SLOT(found, conversion->word);
      conversion = cp_child(conversion, 0);
    } else {
      break;
    }
  }
  return conversion;
}

/* A join of thunks that were all split from one is a conversion of that one. */
static cp_conversion *cp_trace_join_back(cp_conversion *join, cp_value *value) {
  size_t count = join->count - 1;
  cp_edge edges[count + 1];
  cp_value shared = *value;
  for (size_t i = 0; i < count; i++) {
    cp_value origin = *value;
    cp_conversion *part = cp_trace_back(cp_child(join, i), &origin);
    if (part == cp_identity && CP_IS_WAITING(origin)) {
      part = CP_CONVERSION(CP_THUNK_SLOT(origin, CP_HELD_CONVERSION));
      origin = cp_peek(CP_THUNK_SLOT(origin, CP_HELD_VALUE));
    }
    if (i > 0 && origin != shared) return join;
    shared = origin;
    edges[i] = (cp_edge){part, 0};
  }
  edges[count] = join->edges[count];
  *value = shared;
  return cp_normal(cp_node(CP_MERGE, 0, count + 1, edges));
}

cp_value cp_delay_conversion(cp_conversion *conversion, cp_value value) {
  conversion = cp_trace_back(conversion, &value);
  if (conversion == cp_identity) return value;
  if (cp_weight(conversion) <= CP_LIGHT_WEIGHT) {
    cp_value result = cp_apply_conversion(conversion, value);
    if (!CP_IS_THUNK(result)) return result;
  }
  if (conversion->kind == CP_JOIN && !CP_IS_THUNK(value))
    conversion = cp_trace_join_back(conversion, &value);
  if (conversion == cp_identity) return value;
  cp_value depth = CP_DEEPER(CP_DEEPEST_COMPILED);
  return CP_THUNK(cp_hold(&cp_waiting_infos[CP_WAITS_PLAINLY], conversion, value, depth, CP_UNIT));
}

static cp_value cp_waiting_depth(cp_value value) {
  return CP_IS_WAITING(value) ? CP_THUNK_SLOT(value, CP_HELD_DEPTH) : 0;
}

/* The greatest depth among a tuple's slots, and among those of as many inner tuples as `*more`. */
static cp_value cp_depth_within(cp_value value, int *more) {
  if (!CP_IS_STORED_AS(value, CP_KIND_TUPLE)) return cp_waiting_depth(value);
  cp_value depth = 0;
  for (size_t i = 0; i < (size_t)CP_WORDS(value)[0] >> 8; i++) {
    cp_value slot = cp_peek(CP_SLOT(value, i));
    bool enters = CP_IS_STORED_AS(slot, CP_KIND_TUPLE) && (*more)-- > 0;
    cp_value own = enters ? cp_depth_within(slot, more) : cp_waiting_depth(slot);
    if (own > depth) depth = own;
  }
  return depth;
}

static cp_value cp_depth_of_slots(cp_value value) {
  return cp_depth_within(value, &(int){CP_SEARCHED_TUPLES});
}

/* `depth` is that of the value. */
static cp_value cp_delay_compiled(enum cp_waiting how, cp_conversion *conversion, cp_value value,
                                  cp_value depth, cp_value compiled) {
  if (depth >= CP_DEEPEST_COMPILED) return cp_delay_conversion(conversion, value);
  conversion = cp_trace_back(conversion, &value);
  if (conversion == cp_identity) return value;
  return CP_THUNK(cp_hold(&cp_waiting_infos[how], conversion, value, CP_DEEPER(depth), compiled));
}

cp_value cp_convert_later(cp_value described, cp_value value, cp_value compiled) {
  cp_conversion *conversion = cp_conversion_of(described);
  if (compiled == CP_UNIT || conversion == cp_identity) return cp_delay_conversion(conversion, value);
  cp_value depth = cp_depth_of_slots(value = cp_peek(value));
  if (depth == 0 && !CP_IS_THUNK(value)) return compiled;
  return cp_delay_compiled(CP_WAITS_COMPILED, conversion, value, depth, compiled);
}

cp_value cp_convert_route(cp_value described, cp_value value, cp_value compiled) {
  cp_conversion *conversion = cp_conversion_of(described);
  if (compiled == CP_UNIT) return cp_delay_conversion(conversion, value);
  return cp_delay_compiled(CP_WAITS_AS_ROUTE, conversion, value, cp_depth_of_slots(value), compiled);
}

/* Builds the outer tuples of a join at once, so that each slot waits on its own field alone. Whatever
 * waited on the tuple of fields would keep every earlier one. */
static cp_value cp_spread_join(cp_conversion *join, cp_value fields, int levels) {
  if (join->kind != CP_BUILD || levels == 0) return cp_delay_conversion(join, fields);
  cp_value tuple = cp_blank_tuple(join->count);
  for (size_t i = 0; i < join->count; i++)
    CP_SLOT(tuple, i) = cp_spread_join(cp_child(join, i), fields, levels - 1);
  return tuple;
}

cp_value cp_join_later(cp_value described, cp_value fields, cp_value compiled) {
  cp_value depth = cp_depth_of_slots(fields);
  if (depth == 0) return compiled;
  cp_conversion *join = cp_conversion_of(described);
  if (depth >= CP_DEEPEST_COMPILED) return cp_spread_join(join, fields, CP_SPREAD_LEVELS);
  return cp_delay_compiled(CP_WAITS_COMPILED, join, fields, depth, compiled);
}

/* Functions */

#define CP_HELD_BY(function) CP_CONVERSION(CP_SLOT(function, CP_HELD_CONVERSION))

/* The arguments are in cp_pending, and are no more than the function under this one takes. */
static cp_value cp_call_converted(cp_value *sp, cp_value self, size_t count) {
  CP_CHECK_STACK(NULL);
  if (cp_heap_is_short(0)) {
    sp[0] = CP_FRAME;
    sp[1] = self;
    memcpy(sp + 2, cp_pending.arguments, count * sizeof *sp);
    cp_collect(sp + 2 + count, 0);
    memcpy(cp_pending.arguments, sp + 2, count * sizeof *sp);
    self = sp[1];
  }
  cp_conversion *rest = CP_HELD_BY(self);
  for (size_t i = 0; i < count && rest != cp_identity; i++, rest = cp_child(rest, 1))
    cp_pending.arguments[i] = cp_delay_conversion(cp_child(rest, 0), cp_pending.arguments[i]);
  cp_pending.function = CP_SLOT(self, CP_HELD_VALUE);
  cp_pending.count = count;
  cp_value result = cp_call_pending(sp);
  if (rest == cp_identity) return result;
  return cp_convert_fully(sp, rest, result == CP_BOUNCE ? cp_bounce(sp) : result);
}

/* It holds a tuple of functions, none of which is converted. */
static cp_value cp_call_joined(cp_value *sp, cp_value self, cp_value argument) {
  CP_CHECK_STACK(NULL);
  cp_conversion *join = CP_HELD_BY(self);
  size_t count = join->count - 1;
  cp_value *results = sp + 3;
  sp[0] = CP_FRAME;
  sp[1] = CP_SLOT(self, CP_HELD_VALUE);
  sp[2] = argument;
  for (size_t i = 0; i < count; i++) {
    cp_value result = cp_call1(results + i, cp_apply_conversion(cp_child(join, i), sp[1]), sp[2]);
    results[i] = result == CP_BOUNCE ? cp_bounce(results + i) : result;
    sp[0] = CP_FRAME;
  }
  cp_value tuple = cp_blank_tuple(cp_max(count, 1));
  memcpy(&CP_SLOT(tuple, 0), results, count * sizeof *results);
  return cp_convert_fully(sp, cp_child(join, count), tuple);
}

#define CP_CONVERTED_CODE(n)                                                                       \
  static cp_value cp_converted##n(cp_value *sp, cp_value self CP_EACH_##n(CP_PARAMETER)) {         \
    CP_EACH_##n(CP_KEEP) return cp_call_converted(sp, self, n);                                    \
  }                                                                                                \
  static cp_value cp_compiled##n(cp_value *sp, cp_value self CP_EACH_##n(CP_PARAMETER)) {          \
    cp_value f = CP_SLOT(self, CP_HELD_COMPILED);                                                  \
    return ((cp_code##n)CP_INFO(f)->code)(sp, f CP_EACH_##n(CP_ARGUMENT));                         \
  }
#define CP_CONVERTED_INFO(n) {.code = (cp_code)cp_converted##n, .arity = n, .size = CP_HELD_SIZE},
#define CP_COMPILED_INFO(n) {.code = (cp_code)cp_compiled##n, .arity = n, .size = CP_HELD_SIZE},
CP_EACH_ARITY(CP_CONVERTED_CODE)

/* That of a join, then one for each arity, and then one for each arity of a compiled version. */
static const cp_info cp_converted_infos[] = {
    {.code = (cp_code)cp_call_joined, .arity = 1, .size = CP_HELD_SIZE},
    CP_EACH_ARITY(CP_CONVERTED_INFO) CP_EACH_ARITY(CP_COMPILED_INFO)};

static bool cp_is_converted(cp_value function) {
  return CP_IS_AMONG(CP_WORDS(function)[0], cp_converted_infos);
}

static cp_value cp_function_depth(cp_value function) {
  return cp_is_converted(function) ? CP_SLOT(function, CP_HELD_DEPTH) : 0;
}

static bool cp_takes_compiled(cp_value function) {
  return cp_is_converted(function) && CP_SLOT(function, CP_HELD_COMPILED) == CP_UNIT &&
         CP_SLOT(function, CP_HELD_DEPTH) <= CP_DEEPEST_COMPILED;
}

static const cp_info *cp_compiled_info(cp_value compiled) {
  return &cp_converted_infos[CP_MAX_ARITY + CP_INFO(compiled)->arity];
}

static cp_value cp_with_compiled(cp_value function, cp_value compiled) {
  return CP_OBJECT(cp_hold(cp_compiled_info(compiled), CP_HELD_BY(function),
                           CP_SLOT(function, CP_HELD_VALUE), cp_function_depth(function), compiled));
}

/* `conversion` gives a function from `value`, in which nothing is converted. */
static cp_value cp_function_from(cp_conversion *conversion, cp_value value, cp_value depth,
                                 cp_value compiled) {
  for (; conversion->kind == CP_SELECT; conversion = cp_child(conversion, 0))
    value = CP_SLOT(value, conversion->word);
  if (conversion == cp_identity) return value;
  if (compiled != CP_UNIT && depth <= CP_DEEPEST_COMPILED)
    return CP_OBJECT(cp_hold(cp_compiled_info(compiled), conversion, value, depth, compiled));
  size_t arity = conversion->kind == CP_FUNCTION;
  for (cp_conversion *rest = conversion; arity > 0 && arity < CP_INFO(value)->arity; arity++) {
    if (rest != cp_identity) rest = cp_child(rest, 1);
    if (rest != cp_identity && rest->kind != CP_FUNCTION) break;
  }
  return CP_OBJECT(cp_hold(&cp_converted_infos[arity], conversion, value, depth, CP_UNIT));
}

static cp_value cp_convert_function(cp_conversion *conversion, cp_value function, cp_value compiled) {
  cp_value depth = CP_DEEPER(cp_function_depth(function));
  if (!cp_is_converted(function)) return cp_function_from(conversion, function, depth, compiled);
  conversion = cp_compose(CP_HELD_BY(function), conversion);
  return cp_function_from(conversion, CP_SLOT(function, CP_HELD_VALUE), depth, compiled);
}

/* The unconverted functions that a function calls. */
static size_t cp_originals(const cp_value *function, const cp_value **originals) {
  *originals = function;
  if (!cp_is_converted(*function)) return 1;
  *originals = &CP_SLOT(*function, CP_HELD_VALUE);
  if (CP_HELD_BY(*function)->kind != CP_JOIN) return 1;
  cp_value tuple = **originals;
  *originals = &CP_SLOT(tuple, 0);
  return (size_t)CP_WORDS(tuple)[0] >> 8;
}

static size_t cp_place_among(const cp_value *all, size_t count, cp_value one) {
  size_t place = 0;
  while (place < count && all[place] != one) place++;
  return place;
}

/* How a function is made from a tuple of distinct functions that has all its originals. */
static cp_conversion *cp_recipe(const cp_value *function, const cp_value *all, size_t width) {
  const cp_value *originals;
  size_t count = cp_originals(function, &originals);
  cp_conversion *own = cp_is_converted(*function) ? CP_HELD_BY(*function) : cp_identity;
  if (own->kind != CP_JOIN) return cp_select(cp_place_among(all, width, *originals), width, own);
  cp_edge slots[count + 1];
  for (size_t i = 0; i < count; i++)
    slots[i] = (cp_edge){cp_select(cp_place_among(all, width, originals[i]), width, cp_identity), 0};
  return cp_then(cp_node(CP_BUILD, 0, count, slots), own);
}

/* Says the join again in terms of the originals, which shows the routes that are the same. */
static cp_value cp_join(cp_conversion *join, cp_value value) {
  size_t count = join->count - 1, most = 0, width = 0;
  cp_value functions[count + 1];
  const cp_value *originals;
  cp_value depth = 0;
  for (size_t i = 0; i < count; i++) {
    functions[i] = cp_apply_conversion(cp_child(join, i), value);
    if (CP_IS_THUNK(functions[i])) return functions[i];
    most += cp_originals(&functions[i], &originals);
    if (cp_function_depth(functions[i]) > depth) depth = cp_function_depth(functions[i]);
  }
  cp_value all[most + 1];
  for (size_t i = 0; i < count; i++)
    for (size_t j = 0, own = cp_originals(&functions[i], &originals); j < own; j++)
      if (cp_place_among(all, width, originals[j]) == width) all[width++] = originals[j];
  cp_edge edges[count + 1];
  for (size_t i = 0; i < count; i++) edges[i] = (cp_edge){cp_recipe(&functions[i], all, width), 0};
  edges[count] = join->edges[count];
  static const cp_value empty[] = {CP_HEADER(CP_KIND_TUPLE, 0)};
  cp_value tuple = width ? cp_allocate(CP_KIND_TUPLE, width) : CP_OBJECT(empty);
  /* cppcheck-suppress uninitvar ; the first `width` are set */
  for (size_t i = 0; i < width; i++) CP_SLOT(tuple, i) = all[i];
  join = cp_normal(cp_node(CP_MERGE, 0, count + 1, edges));
  return cp_function_from(join, tuple, CP_DEEPER(depth), CP_UNIT);
}

cp_value cp_may_share(cp_value functions) {
  size_t count = (size_t)CP_WORDS(functions)[0] >> 8;
  cp_value all[count + 1];
  const cp_value *ours, *theirs;
  for (size_t i = 0; i < count; i++) all[i] = cp_peek(CP_SLOT(functions, i));
  for (size_t i = 1; i < count; i++)
    for (size_t own = cp_originals(&all[i], &ours), j = 0; j < i; j++)
      for (size_t other = cp_originals(&all[j], &theirs); other-- > 0;)
        if (cp_place_among(ours, own, theirs[other]) < own) return CP_TRUE;
  return CP_FALSE;
}

/* Data */

/* Only a field whose conversion would go on through the data is left to wait. */
static cp_value cp_convert_fields(cp_conversion *conversion, cp_value variant) {
  cp_value copy = cp_blank_tuple(conversion->count);
  for (size_t i = 0; i < conversion->count; i++) {
    cp_conversion *own = cp_child(conversion, i);
    cp_value field = CP_SLOT(variant, i);
    if (cp_weight(own) == CP_ENDLESS) {
      field = cp_delay_conversion(own, field);
    } else if (own != cp_identity) {
      field = cp_apply_conversion(own, field);
      if (CP_IS_THUNK(field)) return field;
    }
    CP_SLOT(copy, i) = field;
  }
  CP_WORDS(copy)[0] = CP_WORDS(variant)[0];
  return copy;
}

/* The evaluated result, or a thunk of the program that must be run first. */
static cp_value cp_apply_conversion(cp_conversion *conversion, cp_value value) {
  for (;;) {
    if (conversion->kind != CP_CONSTANT) {
      value = cp_finished(value);
      if (CP_IS_THUNK(value)) return value;
    }
    switch ((enum cp_conversion_kind)conversion->kind) {
    case CP_IDENTITY: return value;
    case CP_CONSTANT:
      value = CP_UNIT;
      conversion = cp_child(conversion, 0);
      break;
    case CP_SELECT:
      if (!CP_HAS_SLOTS(value)) return value;
      value = CP_SLOT(value, conversion->word);
      conversion = cp_child(conversion, 0);
      break;
    case CP_CASES:
      if (!CP_IS_STORED_AS(value, CP_KIND_SUM)) return value;
      conversion = cp_child(conversion, (size_t)CP_ALTERNATIVE(value));
      value = CP_SLOT(value, 0);
      break;
    case CP_TAGS:
      conversion = cp_normal(cp_arm_for(conversion, CP_IS_INT(value) ? CP_UNTAG(value) : CP_TAG(value)));
      break;
    case CP_BUILD: {
      cp_value tuple = cp_allocate(CP_KIND_TUPLE, conversion->count);
      for (size_t i = 0; i < conversion->count; i++)
        CP_SLOT(tuple, i) = cp_delay_conversion(cp_child(conversion, i), value);
      return tuple;
    }
    case CP_INJECT: {
      value = cp_apply_conversion(cp_child(conversion, 0), value);
      if (CP_IS_THUNK(value)) return value;
      cp_value sum = cp_allocate(CP_KIND_SUM, 1);
      CP_WORDS(sum)[0] = CP_HEADER(CP_KIND_SUM, conversion->word);
      CP_SLOT(sum, 0) = value;
      return sum;
    }
    case CP_FIELDS: return cp_convert_fields(conversion, value);
    case CP_FUNCTION: return cp_convert_function(conversion, value, CP_UNIT);
    case CP_JOIN: return cp_join(conversion, value);
    case CP_ARRAY:
    case CP_STORAGE: return cp_view(conversion, value);
    case CP_THEN:
    case CP_MERGE:
    case CP_ARM: __builtin_unreachable();
    }
  }
}

cp_value cp_convert(cp_value described, cp_value value, cp_value compiled) {
  cp_conversion *conversion = cp_conversion_of(described);
  if (conversion->kind == CP_FUNCTION) return cp_convert_function(conversion, value, compiled);
  return cp_apply_conversion(conversion, value);
}
