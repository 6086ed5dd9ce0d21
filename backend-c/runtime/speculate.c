/* Optimistic evaluation, after Ennals and Peyton Jones. A thunk that is likely to be needed is tried
 * at once, and abandoned if it fails, comes to an effect, or takes too long. Thunks keep what they
 * captured meanwhile, so an abandoned one is as it was. Within a speculation, further ones need no
 * way back of their own, so generated code runs them in line and makes no thunk at all.
 *
 * The work may turn out not to be needed, and two accounts limit that.
 *
 * - Each site is sampled. If the sample cost more than a thunk would have, the site goes into debt,
 *   and the result is wrapped in a probe: a thunk that repays the debt when it is forced. A site
 *   whose debt is high makes ordinary thunks for a while.
 * - An unneeded chain forces its own probes. So all speculation is also paid for from an allowance,
 *   which starts at about a second's worth and grows only in proportion to work that is needed.
 *
 * A fold over a large tree is long and takes no memory, whereas the chain of its thunks would. So a
 * speculation that is made of others from its own site, and only ran out of fuel, is tried again with
 * more, if that is still a small part of the work that the program has needed so far. */
#include "cp_private.h"

#include <setjmp.h>

/* These are in fuel, of which a call or a turn of a loop takes one. */
#define CP_LONGEST_SPECULATION ((int64_t)1 << 21)
#define CP_FIRST_ALLOWANCE ((int64_t)1 << 28)
#define CP_PLENTY_OF_FUEL ((int64_t)1 << 62)
#define CP_HIGHEST_DEBT ((int64_t)1 << 17)
/* What a thunk costs if it is soon forced, and what is allowed for one that a chain would keep. */
#define CP_COST_OF_THUNK 8
#define CP_COST_OF_LINK 256
/* What it costs to keep a way back, which a speculation inside another is spared. */
#define CP_COST_OF_TRY 16
/* A prime, so that the samples do not fall in step with the program. */
#define CP_LONGEST_PERIOD 251
/* The C stack within which speculations nest. It ends each stretch of an endless stream. */
#define CP_NESTING_BYTES (32 * CP_KB)
/* The most that a speculation may have kept, and be given more fuel. */
#define CP_MODEST_BYTES CP_MB

enum { CP_PROBE_VALUE, CP_PROBE_SITE, CP_PROBE_WEIGHT, CP_PROBE_TURN, CP_PROBE_SIZE };

bool cp_speculating;
long long cp_fuel = CP_PLENTY_OF_FUEL;
uintptr_t cp_nesting_limit = UINTPTR_MAX;
int64_t cp_allowance = CP_FIRST_ALLOWANCE;
static sigjmp_buf *cp_way_back;
static const cp_speculation *cp_outermost;
/* Counts the speculations that are inside no other. */
static int64_t cp_turn;
size_t cp_kept_by_speculation;
/* The latest of those was still shallow, and had kept little, when its fuel began to run out. */
static bool cp_was_modest;

void cp_abandon(void) { siglongjmp(*cp_way_back, 1); }

void cp_charge(cp_value value) {
  if (!CP_IS_OBJECT(value)) return;
  bool has_length = CP_HAS_KIND(value, CP_KIND_STRING) || CP_HAS_KIND(value, CP_KIND_ROPE) ||
                    CP_HAS_KIND(value, CP_KIND_SUFFIX) || CP_HAS_KIND(value, CP_KIND_ARRAY);
  if (has_length && (cp_fuel -= CP_UNTAG(CP_SLOT(value, 0)) / 16) < 0) cp_abandon();
}

static cp_value cp_run_probe(cp_value *sp, cp_value probe) {
  (void)sp;
  cp_speculation *site = (cp_speculation *)CP_THUNK_SLOT(probe, CP_PROBE_SITE);
  int64_t weight = CP_UNTAG(CP_THUNK_SLOT(probe, CP_PROBE_WEIGHT));
  /* The surplus lets a site go on if nearly all of its results are needed. A speculation that needs
   * a part of itself proves nothing. */
  bool is_own = cp_speculating && CP_THUNK_SLOT(probe, CP_PROBE_TURN) == CP_INT(cp_turn);
  if (site->debt > -CP_HIGHEST_DEBT) site->debt -= is_own ? weight : weight + weight / 8;
  if (site->debt < CP_HIGHEST_DEBT / 2 && site->is_in_debt) {
    site->is_in_debt = false;
    site->skips = 0;
    site->wastes -= site->wastes > 0;
  }
  if (!cp_speculating) cp_allowance += weight;
  return cp_update(probe, CP_THUNK_SLOT(probe, CP_PROBE_VALUE));
}

static cp_value cp_probe(cp_value value, cp_speculation *site, int64_t weight) {
  static const cp_info info = {(cp_code)cp_run_probe, 0, CP_PROBE_SIZE};
  cp_value probe = CP_THUNK(cp_allocate_code(&info));
  CP_THUNK_SLOT(probe, CP_PROBE_VALUE) = value;
  CP_THUNK_SLOT(probe, CP_PROBE_SITE) = (cp_value)site;
  CP_THUNK_SLOT(probe, CP_PROBE_WEIGHT) = CP_INT(weight);
  CP_THUNK_SLOT(probe, CP_PROBE_TURN) = CP_INT(cp_turn);
  return probe;
}

static __attribute__((noinline)) bool cp_try_thunk(cp_value *sp, cp_value thunk) {
  sigjmp_buf here;
  if (sigsetjmp(here, 0)) return false;
  /* cppcheck-suppress danglingLifetime ; the caller puts the outer one back */
  cp_way_back = &here;
  CP_ENTER(sp, thunk);
  return true;
}

/* The allowance beyond what a program starts with is what its needed work has earned. */
static bool cp_can_afford(int64_t fuel) { return fuel < (cp_allowance - CP_FIRST_ALLOWANCE) / 4; }

/* Tries the thunk at sp[1], and gives the fuel that it took, or if it was abandoned -1 less that. */
static inline int64_t cp_try(cp_value *sp, int64_t longest) {
  sigjmp_buf *outer = cp_way_back;
  if (!outer) {
    cp_allowance += CP_PLENTY_OF_FUEL - cp_fuel + CP_COST_OF_LINK;
    cp_fuel = cp_allowance < longest ? cp_allowance : longest;
    cp_nesting_limit = CP_C_STACK() - CP_NESTING_BYTES;
    cp_speculating = true;
    cp_turn++;
    cp_was_modest = false;
    cp_kept_by_speculation = 0;
  }
  int64_t fuel = cp_fuel;
  sp[2] = CP_FRAME;
  bool finished = cp_try_thunk(sp + 3, sp[1]);
  int64_t cost = fuel - cp_fuel;
  cp_way_back = outer;
  if (!outer) {
    cp_speculating = false;
    cp_nesting_limit = UINTPTR_MAX;
    cp_allowance -= cost;
    cp_fuel = CP_PLENTY_OF_FUEL;
  } else if (cp_fuel < CP_LONGEST_SPECULATION / 2) {
    /* The rest is left to thunks, so that what has been done is not lost. */
    if (cp_nesting_limit != UINTPTR_MAX) cp_was_modest = cp_kept_by_speculation < CP_MODEST_BYTES;
    cp_nesting_limit = UINTPTR_MAX;
  }
  return finished ? cost : -1 - cost;
}

/* Follows a try that ran out of fuel with longer ones, for as long as they take little memory. */
static __attribute__((noinline)) int64_t cp_try_longer(cp_value *sp, cp_speculation *site,
                                                       int64_t cost) {
  for (int64_t longest = CP_LONGEST_SPECULATION; -cost > longest && cp_can_afford(4 * longest);) {
    if (site->turn != cp_turn || !cp_was_modest || !CP_IS_THUNK(cp_peek(sp[1]))) break;
    site->skips = site->debt = 0;
    cost = cp_try(sp, longest *= 4);
  }
  return cost;
}

/* The site makes thunks for a time, which is four times as long as the last. */
static void cp_pause(cp_speculation *site, int *count) {
  *count += *count < 30;
  site->skips = (int64_t)1 << 2 * *count;
  site->credit = site->period = 0;
}

/* A sample stands for the evaluations that follow it unmeasured. */
static cp_value cp_account(cp_value value, cp_speculation *site, int64_t cost) {
  if (site->skips > 0) return value;
  int64_t period = site->period < CP_LONGEST_PERIOD / 2 ? 2 * site->period + 1 : CP_LONGEST_PERIOD;
  if (period * cost > CP_HIGHEST_DEBT / 8) period = CP_HIGHEST_DEBT / 8 / cost + 1;
  int64_t weight = (cost - CP_COST_OF_THUNK) * period;
  site->period = (int)period;
  site->credit = site->period - 1;
  if (period == CP_LONGEST_PERIOD && site->failures > 0) site->failures--;
  /* The newest probe has had no chance to be forced, so it does not count yet. */
  if (site->debt > CP_HIGHEST_DEBT) {
    cp_pause(site, &site->wastes);
    if (site->skips < CP_PLENTY_OF_FUEL / CP_HIGHEST_DEBT) site->skips *= CP_HIGHEST_DEBT / 16;
    site->is_in_debt = true;
  }
  if (weight > 0 || site->debt > -CP_HIGHEST_DEBT) site->debt += weight;
  return weight > 0 ? cp_probe(value, site, weight) : value;
}

cp_value cp_speculate(cp_value *sp, cp_value value, cp_speculation *site) {
  if (CP_IS_EVALUATED(value)) return CP_THUNK_SLOT(value, 0);
  if (cp_speculating && CP_C_STACK() <= cp_nesting_limit) {
    /* A site that nests in itself so deeply makes a long list, which is quicker a cell at a time. */
    if (site == cp_outermost && cp_nesting_limit != UINTPTR_MAX) cp_pause(site, &site->wastes);
    return value;
  }
  bool is_sample = site->credit == 0;
  site->credit -= !is_sample;
  sp[0] = CP_FRAME;
  if (cp_speculating && !is_sample) return CP_ENTER(sp + 1, value);
  if (site->is_in_debt) site->is_in_debt = false, site->debt = 0;
  if (cp_speculating) site->turn = cp_turn;
  else cp_outermost = site;
  sp[1] = value;
  int64_t cost = cp_try(sp, CP_LONGEST_SPECULATION);
  if (cost < 0 && !cp_speculating) cost = cp_try_longer(sp, site, cost);
  value = cp_peek(sp[1]);
  if (cost < 0) cp_pause(site, -cost > CP_COST_OF_LINK ? &site->wastes : &site->failures);
  /* One that is far above the rest would seldom be the sample, and so stands for itself alone. */
  if (cost > CP_COST_OF_LINK && !cp_speculating) site->period = 0, is_sample = true;
  if (cost < 0 || !is_sample) return value;
  return cp_account(value, site, cp_speculating ? cost : cost + CP_COST_OF_TRY);
}
