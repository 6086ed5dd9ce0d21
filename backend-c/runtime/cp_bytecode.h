/* Bytecode, for functions that are not worth the C compiler's time: it takes a hundred times as long
 * over a function as over the same steps in an array.
 *
 * A function is an array of words: its number of parameters, its number of locals, and then its
 * instructions. The locals, parameters first, are its frame on the shadow stack, so each holds a
 * value, doubles included. Below, `to` is the index of a local and `label` an index in the array.
 * `a`, `b` and the like are operands: each is a value, or `16 * index + 7` for a local, with 8 added
 * if this is its last use, which clears it. */
#ifndef CP_BYTECODE_H
#define CP_BYTECODE_H

#include "cp_runtime.h"

enum cp_instruction {
  CP_MOVE,      /* to a */
  CP_LOAD,      /* to a index count: slots of an object or a thunk, into as many locals */
  CP_BEGIN,     /* thunk site */
  CP_UPDATE,    /* thunk a: and returns `a` */
  CP_FORCE,     /* to a */
  CP_FIELD,     /* to a index: loads a slot and forces it */
  CP_PEEK,      /* to a label: jumps instead of running a thunk */
  CP_SPECULATE, /* to a, and the address of a cp_speculation */
  CP_MAKE,      /* words count, (to offset) for each object, and an operand for each word */
  CP_JUMP,      /* label */
  CP_UNLESS,    /* a label */
  CP_CASE,      /* sum, and a label for each alternative */
  CP_MATCH,     /* variant, and (tag label) for each of its tags */
  CP_RETURN,    /* a */
  CP_FAIL,      /* site: `undefined` */
  CP_RUNTIME,   /* to function count arguments: a function of the runtime that may allocate */

  /* A tail call has a negative `to`. */
  CP_CALL_CLOSURE,  /* to site count operands: the closure, and then its arguments */
  CP_CALL_C,        /* to site count function arguments */
  CP_CALL_BYTECODE, /* the same */

  /* to a b site label. Where the label is not zero, they jump to it instead of failing. */
  CP_ADD,
  CP_SUBTRACT,
  CP_MULTIPLY,
  CP_DIVIDE,
  CP_REMAINDER,
  CP_INDEX,

  /* to a b */
  CP_ADD_DOUBLES,
  CP_SUBTRACT_DOUBLES,
  CP_MULTIPLY_DOUBLES,
  CP_DIVIDE_DOUBLES,

  /* to a b outcomes: whether the outcome is among these */
  CP_COMPARE,
  CP_COMPARE_DOUBLES
};

enum cp_outcome { CP_LESS = 1, CP_EQUAL = 2, CP_GREATER = 4, CP_UNORDERED = 8 };

/* The most arguments that bytecode passes to a C function. */
#define CP_MOST_ARGUMENTS 10

/* Calls a function with these arguments, as a C function of generated code would be called. */
cp_value cp_interpret(cp_value *sp, const cp_value *function, ...);

/* What a closure or a thunk in bytecode points to. Its code is cp_interpretN, for its arity N. */
typedef struct cp_bytecode_info {
  cp_info info;
  const cp_value *function;
} cp_bytecode_info;

cp_value cp_interpret0(cp_value *sp, cp_value thunk);
#define CP_INTERPRETER(n) cp_value cp_interpret##n(cp_value *, cp_value CP_EACH_##n(CP_PARAMETER));
CP_EACH_ARITY(CP_INTERPRETER)

/* The code of a thunk that only selects from the record that it captured. In place of bytecode it has
 * its site, the index of each slot on the way, and -1. */
cp_value cp_run_selector(cp_value *sp, cp_value thunk);
#define CP_SELECTOR(thunk) (((const cp_bytecode_info *)CP_THUNK_WORDS(thunk)[0])->function)

#endif
