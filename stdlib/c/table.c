/* The store of std.table. Entries lie in the order in which they were added, and are found through
 * an index with linear probing that is at most half full. CP compares the keys, so a search hands
 * it the position in the index of each entry that may have the right hash, in turn.
 *
 * A place in the index holds an entry's number above 30 bits of its hash, so that a search seldom
 * reads an entry that it does not want. */
#include "common.h"

enum {
  CP_STD_TABLE_SIZE,    /* the entries that have not been removed */
  CP_STD_TABLE_USED,    /* all entries */
  CP_STD_TABLE_CHANGES, /* how often entries have come, gone or moved */
  CP_STD_TABLE_INDEX,   /* a power of two of places: two for each entry that there is room for */
  CP_STD_TABLE_ENTRIES,
  CP_STD_TABLE_FIELDS
};
enum { CP_STD_ENTRY_HASH, CP_STD_ENTRY_KEY, CP_STD_ENTRY_VALUE, CP_STD_ENTRY_FIELDS };

#define CP_STD_FREE 0       /* a place that was never used */
#define CP_STD_REMOVED (-1) /* a place, or the hash of an entry */
#define CP_STD_TAG_BITS 30
#define CP_STD_LEAST_ROOM 8

static int64_t cp_std_spread(int64_t hash) {
  return (int64_t)(cp_std_scramble((uint64_t)hash) >> 2);
}

static int64_t cp_std_place_for(int64_t entry, int64_t hash) {
  return (entry + 1) << CP_STD_TAG_BITS | hash >> (62 - CP_STD_TAG_BITS);
}

static int64_t cp_std_entry_in(int64_t place) { return (place >> CP_STD_TAG_BITS) - 1; }

static int64_t cp_std_table_field(cp_value table, size_t field) {
  return cp_to_int(cp_slots_get(table, field));
}

static void cp_std_table_count(cp_value table, size_t field, int64_t change) {
  cp_slots_set(table, field, cp_from_int(cp_std_table_field(table, field) + change));
}

/* A key's own equality may have changed the table since the position was found. */
static int64_t cp_std_entry_at(const cp_value *fields, int64_t position) {
  int64_t place = cp_to_int(cp_slots_get(fields[CP_STD_TABLE_INDEX], (size_t)position));
  if (place <= CP_STD_FREE) cp_fail("a table was changed while its keys were being compared");
  return cp_std_entry_in(place);
}

static size_t cp_std_slot_at(const cp_value *fields, int64_t position, size_t field) {
  return (size_t)cp_std_entry_at(fields, position) * CP_STD_ENTRY_FIELDS + field;
}

static void cp_std_table_fill(cp_value entries, int64_t entry, int64_t hash, cp_value key,
                              cp_value value) {
  size_t first = (size_t)entry * CP_STD_ENTRY_FIELDS;
  cp_slots_set(entries, first + CP_STD_ENTRY_HASH, cp_from_int(hash));
  cp_slots_set(entries, first + CP_STD_ENTRY_KEY, key);
  cp_slots_set(entries, first + CP_STD_ENTRY_VALUE, value);
}

static void cp_std_index_add(cp_value index, int64_t entry, int64_t hash) {
  const cp_value *places = cp_slots_values(index);
  size_t mask = cp_slots_count(index) - 1, at = (size_t)hash & mask;
  while (cp_to_int(places[at]) > CP_STD_FREE) at = (at + 1) & mask;
  cp_slots_set(index, at, cp_from_int(cp_std_place_for(entry, hash)));
}

/* Moves the first `size` entries that are not removed to a store with room for as many more. */
static void cp_std_table_rebuild(cp_value table, int64_t size) {
  size_t room = CP_STD_LEAST_ROOM;
  while (room < 2 * (size_t)size) room *= 2;
  cp_value index = cp_slots_new(2 * room), entries = cp_slots_new(CP_STD_ENTRY_FIELDS * room);
  const cp_value *old =
      size > 0 ? cp_slots_values(cp_slots_get(table, CP_STD_TABLE_ENTRIES)) : NULL;
  for (int64_t entry = 0; entry < size; old += CP_STD_ENTRY_FIELDS) {
    int64_t hash = cp_to_int(old[CP_STD_ENTRY_HASH]);
    if (hash == CP_STD_REMOVED) continue;
    cp_std_table_fill(entries, entry, hash, old[CP_STD_ENTRY_KEY], old[CP_STD_ENTRY_VALUE]);
    cp_std_index_add(index, entry++, hash);
  }
  cp_slots_set(table, CP_STD_TABLE_SIZE, cp_from_int(size));
  cp_slots_set(table, CP_STD_TABLE_USED, cp_from_int(size));
  cp_slots_set(table, CP_STD_TABLE_INDEX, index);
  cp_slots_set(table, CP_STD_TABLE_ENTRIES, entries);
  cp_std_table_count(table, CP_STD_TABLE_CHANGES, 1);
}

void cp_std_table_clear(cp_value table) { cp_std_table_rebuild(table, 0); }

cp_value cp_std_table_create(void) {
  cp_value table = cp_slots_new(CP_STD_TABLE_FIELDS);
  cp_std_table_clear(table);
  return table;
}

int64_t cp_std_table_size(cp_value table) { return cp_std_table_field(table, CP_STD_TABLE_SIZE); }

int64_t cp_std_table_changes(cp_value table) {
  return cp_std_table_field(table, CP_STD_TABLE_CHANGES);
}

/* The first position after `previous`, or from the hash's own if that is -1, whose entry may have
 * the hash. It is -1 if there is none. */
int64_t cp_std_table_probe(int64_t key_hash, int64_t previous, cp_value table) {
  cp_value index = cp_slots_get(table, CP_STD_TABLE_INDEX);
  const cp_value *places = cp_slots_values(index);
  int64_t hash = cp_std_spread(key_hash), mask = (int64_t)cp_slots_count(index) - 1;
  for (int64_t at = previous < 0 ? hash : previous + 1;; at++) {
    int64_t place = cp_to_int(places[at & mask]);
    if (place == CP_STD_FREE) return -1;
    if (place != CP_STD_REMOVED && place == cp_std_place_for(cp_std_entry_in(place), hash))
      return at & mask;
  }
}

cp_value cp_std_table_key(int64_t position, cp_value table) {
  const cp_value *fields = cp_slots_values(table);
  return cp_slots_get(fields[CP_STD_TABLE_ENTRIES],
                      cp_std_slot_at(fields, position, CP_STD_ENTRY_KEY));
}

cp_value cp_std_table_value(int64_t position, cp_value table) {
  const cp_value *fields = cp_slots_values(table);
  return cp_slots_get(fields[CP_STD_TABLE_ENTRIES],
                      cp_std_slot_at(fields, position, CP_STD_ENTRY_VALUE));
}

void cp_std_table_replace(int64_t position, cp_value value, cp_value table) {
  const cp_value *fields = cp_slots_values(table);
  cp_slots_set(fields[CP_STD_TABLE_ENTRIES], cp_std_slot_at(fields, position, CP_STD_ENTRY_VALUE),
               value);
}

void cp_std_table_add(int64_t key_hash, cp_value key, cp_value value, cp_value table) {
  const cp_value *fields = cp_slots_values(table);
  if (2 * (size_t)cp_to_int(fields[CP_STD_TABLE_USED]) ==
      cp_slots_count(fields[CP_STD_TABLE_INDEX]))
    cp_std_table_rebuild(table, cp_std_table_size(table));
  int64_t entry = cp_to_int(fields[CP_STD_TABLE_USED]), hash = cp_std_spread(key_hash);
  cp_std_table_fill(fields[CP_STD_TABLE_ENTRIES], entry, hash, key, value);
  cp_std_index_add(fields[CP_STD_TABLE_INDEX], entry, hash);
  cp_std_table_count(table, CP_STD_TABLE_SIZE, 1);
  cp_std_table_count(table, CP_STD_TABLE_USED, 1);
  cp_std_table_count(table, CP_STD_TABLE_CHANGES, 1);
}

void cp_std_table_remove(int64_t position, cp_value table) {
  const cp_value *fields = cp_slots_values(table);
  int64_t entry = cp_std_entry_at(fields, position);
  cp_value nothing = cp_from_int(0);
  cp_slots_set(fields[CP_STD_TABLE_INDEX], (size_t)position, cp_from_int(CP_STD_REMOVED));
  cp_std_table_fill(fields[CP_STD_TABLE_ENTRIES], entry, CP_STD_REMOVED, nothing, nothing);
  cp_std_table_count(table, CP_STD_TABLE_SIZE, -1);
  cp_std_table_count(table, CP_STD_TABLE_CHANGES, 1);
  if (cp_to_int(fields[CP_STD_TABLE_USED]) > 8 * cp_std_table_size(table) + 64)
    cp_std_table_rebuild(table, cp_std_table_size(table));
}

static cp_value cp_std_table_column(cp_value table, size_t field) {
  const cp_value *entry = cp_slots_values(cp_slots_get(table, CP_STD_TABLE_ENTRIES));
  size_t size = (size_t)cp_std_table_size(table);
  cp_value column = cp_array_new(size);
  for (size_t i = 0; i < size; entry += CP_STD_ENTRY_FIELDS)
    if (cp_to_int(entry[CP_STD_ENTRY_HASH]) != CP_STD_REMOVED)
      cp_array_set(column, i++, entry[field]);
  return column;
}

cp_value cp_std_table_keys(cp_value table) { return cp_std_table_column(table, CP_STD_ENTRY_KEY); }

cp_value cp_std_table_values(cp_value table) {
  return cp_std_table_column(table, CP_STD_ENTRY_VALUE);
}
