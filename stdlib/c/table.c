/* The store of std.table. Entries lie in the order in which they were added, and those of one bucket
 * are chained. CP compares the keys, so a search hands it each entry with the right hash in turn.
 *
 * A link is an entry's number plus one, so that fresh slots are empty chains. */
#include "common.h"

enum {
  CP_STD_TABLE_SIZE,    /* the entries that have not been removed */
  CP_STD_TABLE_USED,    /* all entries */
  CP_STD_TABLE_CHANGES, /* how often entries have come, gone or moved */
  CP_STD_TABLE_BITS,    /* there is room for 2^bits entries, in as many buckets */
  CP_STD_TABLE_BUCKETS,
  CP_STD_TABLE_ENTRIES,
  CP_STD_TABLE_FIELDS
};
enum { CP_STD_ENTRY_HASH, CP_STD_ENTRY_LINK, CP_STD_ENTRY_KEY, CP_STD_ENTRY_VALUE, CP_STD_ENTRY_FIELDS };
#define CP_STD_REMOVED (-1) /* in place of a link */
#define CP_STD_FEWEST_BITS 3

static int64_t cp_std_table_field(cp_value table, size_t field) {
  return cp_to_int(cp_slots_get(table, field));
}

static void cp_std_table_count(cp_value table, size_t field, int64_t change) {
  cp_slots_set(table, field, cp_from_int(cp_std_table_field(table, field) + change));
}

static cp_value cp_std_entry_get(cp_value table, int64_t entry, size_t field) {
  cp_value entries = cp_slots_get(table, CP_STD_TABLE_ENTRIES);
  return cp_slots_get(entries, (size_t)entry * CP_STD_ENTRY_FIELDS + field);
}

static void cp_std_entry_set(cp_value table, int64_t entry, size_t field, cp_value value) {
  cp_value entries = cp_slots_get(table, CP_STD_TABLE_ENTRIES);
  cp_slots_set(entries, (size_t)entry * CP_STD_ENTRY_FIELDS + field, value);
}

static size_t cp_std_bucket_of(int64_t hash, const cp_value *fields) {
  return cp_std_scramble((uint64_t)hash) >> (64 - cp_to_int(fields[CP_STD_TABLE_BITS]));
}

static void cp_std_table_empty(cp_value table, int bits) {
  cp_slots_set(table, CP_STD_TABLE_SIZE, cp_from_int(0));
  cp_slots_set(table, CP_STD_TABLE_USED, cp_from_int(0));
  cp_slots_set(table, CP_STD_TABLE_BITS, cp_from_int(bits));
  cp_slots_set(table, CP_STD_TABLE_BUCKETS, cp_slots_new((size_t)1 << bits));
  cp_slots_set(table, CP_STD_TABLE_ENTRIES, cp_slots_new((size_t)CP_STD_ENTRY_FIELDS << bits));
  cp_std_table_count(table, CP_STD_TABLE_CHANGES, 1);
}

/* There must be room. The caller updates the counts. */
static void cp_std_table_place(cp_value table, int64_t entry, int64_t hash, cp_value key,
                               cp_value value) {
  const cp_value *fields = cp_slots_values(table);
  cp_value buckets = fields[CP_STD_TABLE_BUCKETS], entries = fields[CP_STD_TABLE_ENTRIES];
  size_t bucket = cp_std_bucket_of(hash, fields), first = (size_t)entry * CP_STD_ENTRY_FIELDS;
  cp_slots_set(entries, first + CP_STD_ENTRY_HASH, cp_from_int(hash));
  cp_slots_set(entries, first + CP_STD_ENTRY_LINK, cp_slots_get(buckets, bucket));
  cp_slots_set(entries, first + CP_STD_ENTRY_KEY, key);
  cp_slots_set(entries, first + CP_STD_ENTRY_VALUE, value);
  cp_slots_set(buckets, bucket, cp_from_int(entry + 1));
}

/* Closes the gaps that removals left, in a store that is at most half full. */
static void cp_std_table_rebuild(cp_value table) {
  const cp_value *old = cp_slots_values(cp_slots_get(table, CP_STD_TABLE_ENTRIES));
  int64_t size = cp_std_table_field(table, CP_STD_TABLE_SIZE);
  int bits = CP_STD_FEWEST_BITS;
  while ((int64_t)1 << bits < 2 * size) bits++;
  cp_std_table_empty(table, bits);
  for (int64_t entry = 0; entry < size; old += CP_STD_ENTRY_FIELDS)
    if (cp_to_int(old[CP_STD_ENTRY_LINK]) != CP_STD_REMOVED)
      cp_std_table_place(table, entry++, cp_to_int(old[CP_STD_ENTRY_HASH]), old[CP_STD_ENTRY_KEY],
                         old[CP_STD_ENTRY_VALUE]);
  cp_std_table_count(table, CP_STD_TABLE_SIZE, size);
  cp_std_table_count(table, CP_STD_TABLE_USED, size);
}

void cp_std_table_clear(cp_value table) { cp_std_table_empty(table, CP_STD_FEWEST_BITS); }

cp_value cp_std_table_create(void) {
  cp_value table = cp_slots_new(CP_STD_TABLE_FIELDS);
  cp_std_table_clear(table);
  return table;
}

int64_t cp_std_table_size(cp_value table) { return cp_std_table_field(table, CP_STD_TABLE_SIZE); }

int64_t cp_std_table_changes(cp_value table) {
  return cp_std_table_field(table, CP_STD_TABLE_CHANGES);
}

static int64_t cp_std_table_follow(const cp_value *fields, cp_value link, int64_t hash) {
  const cp_value *entries = cp_slots_values(fields[CP_STD_TABLE_ENTRIES]);
  for (int64_t entry; (entry = cp_to_int(link) - 1) >= 0;) {
    const cp_value *found = entries + entry * CP_STD_ENTRY_FIELDS;
    if (cp_to_int(found[CP_STD_ENTRY_HASH]) == hash) return entry;
    link = found[CP_STD_ENTRY_LINK];
  }
  return -1;
}

int64_t cp_std_table_first(int64_t hash, cp_value table) {
  const cp_value *fields = cp_slots_values(table);
  cp_value link = cp_slots_get(fields[CP_STD_TABLE_BUCKETS], cp_std_bucket_of(hash, fields));
  return cp_std_table_follow(fields, link, hash);
}

int64_t cp_std_table_next(int64_t entry, cp_value table) {
  int64_t hash = cp_to_int(cp_std_entry_get(table, entry, CP_STD_ENTRY_HASH));
  cp_value link = cp_std_entry_get(table, entry, CP_STD_ENTRY_LINK);
  return cp_std_table_follow(cp_slots_values(table), link, hash);
}

/* A key's own equality may have changed the table since the entry was found. */
static cp_value cp_std_live_entry_get(cp_value table, int64_t entry, size_t field) {
  const cp_value *fields = cp_slots_values(table);
  const cp_value *entries = cp_slots_values(fields[CP_STD_TABLE_ENTRIES]);
  if (entry >= cp_to_int(fields[CP_STD_TABLE_USED]) ||
      cp_to_int(entries[entry * CP_STD_ENTRY_FIELDS + CP_STD_ENTRY_LINK]) == CP_STD_REMOVED)
    cp_fail("a table was changed while its keys were being compared");
  return entries[entry * CP_STD_ENTRY_FIELDS + field];
}

cp_value cp_std_table_key(int64_t entry, cp_value table) {
  return cp_std_live_entry_get(table, entry, CP_STD_ENTRY_KEY);
}

cp_value cp_std_table_value(int64_t entry, cp_value table) {
  return cp_std_live_entry_get(table, entry, CP_STD_ENTRY_VALUE);
}

void cp_std_table_replace(int64_t entry, cp_value value, cp_value table) {
  cp_std_entry_set(table, entry, CP_STD_ENTRY_VALUE, value);
}

void cp_std_table_add(int64_t hash, cp_value key, cp_value value, cp_value table) {
  int64_t capacity = (int64_t)1 << cp_std_table_field(table, CP_STD_TABLE_BITS);
  if (cp_std_table_field(table, CP_STD_TABLE_USED) == capacity) cp_std_table_rebuild(table);
  cp_std_table_place(table, cp_std_table_field(table, CP_STD_TABLE_USED), hash, key, value);
  cp_std_table_count(table, CP_STD_TABLE_SIZE, 1);
  cp_std_table_count(table, CP_STD_TABLE_USED, 1);
  cp_std_table_count(table, CP_STD_TABLE_CHANGES, 1);
}

void cp_std_table_remove(int64_t entry, cp_value table) {
  const cp_value *fields = cp_slots_values(table);
  int64_t hash = cp_to_int(cp_std_live_entry_get(table, entry, CP_STD_ENTRY_HASH));
  cp_value holder = fields[CP_STD_TABLE_BUCKETS];
  size_t slot = cp_std_bucket_of(hash, fields);
  for (int64_t linked; (linked = cp_to_int(cp_slots_get(holder, slot)) - 1) != entry;) {
    holder = fields[CP_STD_TABLE_ENTRIES];
    slot = (size_t)linked * CP_STD_ENTRY_FIELDS + CP_STD_ENTRY_LINK;
  }
  cp_slots_set(holder, slot, cp_std_entry_get(table, entry, CP_STD_ENTRY_LINK));
  cp_std_entry_set(table, entry, CP_STD_ENTRY_LINK, cp_from_int(CP_STD_REMOVED));
  cp_std_entry_set(table, entry, CP_STD_ENTRY_KEY, cp_from_int(0));
  cp_std_entry_set(table, entry, CP_STD_ENTRY_VALUE, cp_from_int(0));
  cp_std_table_count(table, CP_STD_TABLE_SIZE, -1);
  cp_std_table_count(table, CP_STD_TABLE_CHANGES, 1);
  if (cp_std_table_field(table, CP_STD_TABLE_USED) > 8 * cp_std_table_size(table) + 64)
    cp_std_table_rebuild(table);
}

static cp_value cp_std_table_column(cp_value table, size_t field) {
  const cp_value *entry = cp_slots_values(cp_slots_get(table, CP_STD_TABLE_ENTRIES));
  size_t size = (size_t)cp_std_table_size(table);
  cp_value column = cp_array_new(size);
  for (size_t i = 0; i < size; entry += CP_STD_ENTRY_FIELDS)
    if (cp_to_int(entry[CP_STD_ENTRY_LINK]) != CP_STD_REMOVED) cp_array_set(column, i++, entry[field]);
  return column;
}

cp_value cp_std_table_keys(cp_value table) { return cp_std_table_column(table, CP_STD_ENTRY_KEY); }

cp_value cp_std_table_values(cp_value table) {
  return cp_std_table_column(table, CP_STD_ENTRY_VALUE);
}
