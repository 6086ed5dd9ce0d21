/* std.char, the case conversions of std.string, and the case folding of std.regex. */
#include "text.h"
#include "unicode_tables.h"

#define CP_STD_COUNT(table) (sizeof(table) / sizeof *(table))
#define CP_STD_HAS(bounds, code) cp_std_is_within(bounds, CP_STD_COUNT(bounds), code)
#define CP_STD_CAPITAL_SIGMA 0x3A3
#define CP_STD_FINAL_SIGMA 0x3C2
/* Its capital is I only in Turkish. */
#define CP_STD_DOTLESS_I 0x131

typedef struct cp_std_casing {
  char first_ascii; /* of the 26 letters that change */
  const cp_std_case_run *runs;
  size_t run_count;
  const cp_std_case_expansion *expansions;
  size_t expansion_count;
} cp_std_casing;

static const cp_std_casing cp_std_to_upper = {
    'a', cp_std_upper_runs, CP_STD_COUNT(cp_std_upper_runs), cp_std_upper_expansions,
    CP_STD_COUNT(cp_std_upper_expansions)};
static const cp_std_casing cp_std_to_lower = {
    'A', cp_std_lower_runs, CP_STD_COUNT(cp_std_lower_runs), cp_std_lower_expansions,
    CP_STD_COUNT(cp_std_lower_expansions)};

/* How many rows of a sorted table start with a code point that is at most `code`. */
static size_t cp_std_rows_up_to(const void *table, size_t count, size_t row_size, int64_t code) {
  size_t low = 0;
  for (size_t high = count; low < high;) {
    size_t middle = (low + high) / 2;
    uint32_t first;
    memcpy(&first, (const char *)table + middle * row_size, sizeof first);
    if (first <= code) low = middle + 1;
    else high = middle;
  }
  return low;
}

static bool cp_std_is_within(const uint32_t *bounds, size_t count, int64_t code) {
  return cp_std_rows_up_to(bounds, count, sizeof *bounds, code) % 2 == 1;
}

static const char *cp_std_expansion_of(const cp_std_casing *casing, int64_t code) {
  const cp_std_case_expansion *table = casing->expansions;
  size_t rows = cp_std_rows_up_to(table, casing->expansion_count, sizeof *table, code);
  return rows > 0 && table[rows - 1].code == code ? table[rows - 1].text : NULL;
}

static int64_t cp_std_counterpart_of(const cp_std_casing *casing, int64_t code) {
  size_t rows = cp_std_rows_up_to(casing->runs, casing->run_count, sizeof *casing->runs, code);
  if (rows == 0) return code;
  const cp_std_case_run *run = &casing->runs[rows - 1];
  return code <= run->last && (code - run->first) % run->step == 0 ? code + run->distance : code;
}

static inline bool cp_std_changes(const cp_std_casing *casing, int64_t code) {
  if (code < 0x80) return code >= casing->first_ascii && code < casing->first_ascii + 26;
  return cp_std_counterpart_of(casing, code) != code || cp_std_expansion_of(casing, code);
}

int64_t cp_std_char_code(cp_value string) {
  if (cp_string_size(string) == 0) cp_fail("an empty string has no first character");
  size_t at = 0;
  return cp_std_decode(cp_string_bytes(string), &at);
}

cp_value cp_std_char_text(int64_t code) {
  char bytes[4];
  return cp_string_new(bytes, cp_std_encode(code, bytes));
}

bool cp_std_char_is_letter(int64_t code) {
  if (code < 0x80) return (uint64_t)((code | 0x20) - 'a') < 26;
  return CP_STD_HAS(cp_std_alphabetic_bounds, code);
}

bool cp_std_char_is_alphanumeric(int64_t code) {
  if (cp_std_char_is_letter(code)) return true;
  return code < 0x80 ? code >= '0' && code <= '9' : CP_STD_HAS(cp_std_numeric_bounds, code);
}

bool cp_std_char_is_space(int64_t code) { return cp_std_is_space(code); }
bool cp_std_char_is_upper(int64_t code) { return cp_std_changes(&cp_std_to_lower, code); }
bool cp_std_char_is_lower(int64_t code) { return cp_std_changes(&cp_std_to_upper, code); }

/* Whether a cased letter comes next in that direction, as Unicode's rule Final_Sigma asks. */
static bool cp_std_meets_cased(cp_text text, size_t at, bool forwards) {
  while (forwards ? at < text.size : at > 0) {
    uint32_t code = forwards ? cp_std_decode(text.bytes, &at) : cp_std_decode_back(text.bytes, &at);
    if (!CP_STD_HAS(cp_std_case_ignorable_bounds, code))
      return CP_STD_HAS(cp_std_cased_bounds, code);
  }
  return false;
}

static inline cp_value cp_std_change_case(const cp_std_casing *casing, cp_value string) {
  cp_text text = cp_string_text(string);
  size_t at = 0;
  for (size_t next = 0; at < text.size; at = next)
    if (cp_std_changes(casing, cp_std_decode(text.bytes, &next))) break;
  if (at == text.size) return string;

  cp_std_builder builder = {0};
  cp_std_reserve(&builder, text.size + 4);
  cp_std_append(&builder, text.bytes, at);
  for (size_t next = at; at < text.size; at = next) {
    uint32_t code = cp_std_decode(text.bytes, &next);
    const char *expansion;
    if (code < 0x80) {
      cp_std_append_character(&builder, cp_std_changes(casing, code) ? code ^ 0x20 : code);
    } else if ((expansion = cp_std_expansion_of(casing, code))) {
      cp_std_append(&builder, expansion, strlen(expansion));
    } else if (code == CP_STD_CAPITAL_SIGMA && casing == &cp_std_to_lower &&
               cp_std_meets_cased(text, at, false) && !cp_std_meets_cased(text, next, true)) {
      cp_std_append_character(&builder, CP_STD_FINAL_SIGMA);
    } else {
      cp_std_append_character(&builder, cp_std_counterpart_of(casing, code));
    }
  }
  return cp_std_finish_string(&builder);
}

cp_value cp_std_string_to_upper(cp_value string) {
  return cp_std_change_case(&cp_std_to_upper, string);
}
cp_value cp_std_string_to_lower(cp_value string) {
  return cp_std_change_case(&cp_std_to_lower, string);
}

/* Folding. Characters differ only in case if their capitals have the same small letter. */

typedef struct cp_std_folding {
  uint32_t folded, code;
} cp_std_folding;

static int cp_std_by_folded(const void *a, const void *b) {
  return (int)((const cp_std_folding *)a)->folded - (int)((const cp_std_folding *)b)->folded;
}

static uint32_t cp_std_simple_case(const cp_std_casing *casing, uint32_t code) {
  if (code < 0x80) return cp_std_changes(casing, code) ? code ^ 0x20 : code;
  return (uint32_t)cp_std_counterpart_of(casing, code);
}

static void cp_std_add_folding(cp_std_builder *rows, uint32_t code) {
  uint32_t capital = cp_std_simple_case(&cp_std_to_upper, code);
  cp_std_folding row = {cp_std_simple_case(&cp_std_to_lower, capital), code};
  if (row.folded != code && code != CP_STD_DOTLESS_I) cp_std_append(rows, &row, sizeof row);
}

/* Each character that folds to another, sorted by that. It is made when it is first needed. */
static cp_std_builder cp_std_foldings(void) {
  static cp_std_builder rows;
  if (rows.size > 0) return rows;
  for (uint32_t code = 'A'; code <= 'Z'; code++) cp_std_add_folding(&rows, code);
  const cp_std_casing *casings[] = {&cp_std_to_lower, &cp_std_to_upper};
  for (size_t i = 0; i < 2; i++)
    for (const cp_std_case_run *run = casings[i]->runs;
         run < casings[i]->runs + casings[i]->run_count; run++)
      for (uint32_t code = run->first; code <= run->last; code += run->step)
        cp_std_add_folding(&rows, code);
  qsort(rows.bytes, rows.size / sizeof(cp_std_folding), sizeof(cp_std_folding), cp_std_by_folded);
  return rows;
}

/* The characters outside a range that differ only in case from one inside it. */
cp_value cp_std_char_other_cases(int64_t from, int64_t to) {
  cp_std_builder table = cp_std_foldings(), others = {0};
  const cp_std_folding *rows = (const cp_std_folding *)(void *)table.bytes;
  for (size_t first = 0, end = 0, count = table.size / sizeof *rows; first < count; first = end) {
    uint32_t folded = rows[first].folded;
    bool has_folded = folded >= from && folded < to, meets = has_folded;
    for (; end < count && rows[end].folded == folded; end++)
      meets |= rows[end].code >= from && rows[end].code < to;
    if (!meets) continue;
    if (!has_folded) cp_std_append_value(&others, cp_from_int(folded));
    for (size_t i = first; i < end; i++)
      if (rows[i].code < from || rows[i].code >= to)
        cp_std_append_value(&others, cp_from_int(rows[i].code));
  }
  return cp_std_finish_array(&others);
}
