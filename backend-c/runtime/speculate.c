/* Optimistic evaluation. A loop that is not strict in its accumulator would build a chain of thunks
 * as long as the loop, so each link is tried at once, and abandoned if it fails, comes to an effect,
 * or takes too long. Thunks keep what they captured meanwhile, so an abandoned one is as it was.
 *
 * The work may turn out not to be needed. So it is paid for from an allowance, which starts at
 * about a second's worth and grows only with work that is needed. */
#include "cp_private.h"

#include <setjmp.h>

#define CP_LONGEST_SPECULATION ((int64_t)1 << 21)
#define CP_PLENTY_OF_FUEL ((int64_t)1 << 62)

bool cp_speculating;
int64_t cp_fuel = CP_PLENTY_OF_FUEL;
static int64_t cp_allowance = (int64_t)1 << 28;
static sigjmp_buf cp_speculation_start;

void cp_abandon(void) { siglongjmp(cp_speculation_start, 1); }

static bool cp_try_thunk(cp_value *sp, cp_value thunk) {
  if (sigsetjmp(cp_speculation_start, 0)) return false;
  CP_ENTER(sp, thunk);
  return true;
}

cp_value cp_speculate(cp_value *sp, cp_value value, cp_speculation *record) {
  value = cp_peek(value);
  if (!CP_IS_THUNK(value)) return value;
  if (record->skips > 0) {
    record->skips--;
    return value;
  }
  if (cp_speculating) return CP_ENTER(sp, value);
  cp_allowance += CP_PLENTY_OF_FUEL - cp_fuel;
  int64_t fuel = cp_allowance < CP_LONGEST_SPECULATION ? cp_allowance : CP_LONGEST_SPECULATION;
  sp[0] = CP_FRAME;
  sp[1] = value;
  cp_fuel = fuel;
  cp_speculating = true;
  bool finished = cp_try_thunk(sp + 2, value);
  cp_speculating = false;
  cp_allowance -= fuel - cp_fuel;
  cp_fuel = CP_PLENTY_OF_FUEL;
  /* A place that keeps failing is tried less and less often. */
  if (!finished) record->skips = (int64_t)4 << 2 * (record->failures < 28 ? record->failures++ : 28);
  return cp_peek(sp[1]);
}
