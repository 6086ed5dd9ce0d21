-- Mutable hash tables, which keep their keys in the order in which they were first set. Code that
-- uses one is imperative. A function on one key takes amortised constant time on average, and one
-- on the whole table takes linear time.

import std.int;
import std.string;

-- How a table tells keys apart. Keys that are `equal` must have the same `hash`. The prelude's two
-- functions serve for any plain data.
--
--     let t : table.Table (Int; Int) String = table.create { hash; equal } in
--     table.set (1; 2) "tree" t >> table.get (1; 2) t  --> { value = "tree" }
type Hashing K = { hash: K -> Int; equal: K -> K -> Bool };

private foreign type Store K V;

-- A mutable table from keys `K` to values `V`. Its fields are this module's own, and may change.
type Table K V = { hashing: Hashing K; store: Store K V };

-- A key with its value.
type Entry K V = { key: K; value: V };

-- An entry is named by a position, which it keeps until `changes` moves on. -1 stands for none.
private foreign "cp_std_table_create" newStore : forall K V. () -> Store K V;
private foreign "cp_std_table_size" count : forall K V. Store K V -> Int;
private foreign "cp_std_table_changes" changes : forall K V. Store K V -> Int;
private foreign "cp_std_table_probe" probe : forall K V. Int -> Int -> Store K V -> Int;
private foreign "cp_std_table_key" keyAt : forall K V. Int -> Store K V -> K;
private foreign "cp_std_table_value" valueAt : forall K V. Int -> Store K V -> V;
private foreign "cp_std_table_replace" replaceAt : forall K V. Int -> V -> Store K V -> ();
private foreign "cp_std_table_add" add : forall K V. Int -> K -> V -> Store K V -> ();
private foreign "cp_std_table_remove" removeAt : forall K V. Int -> Store K V -> ();
private foreign "cp_std_table_clear" removeAll : forall K V. Store K V -> ();
private foreign "cp_std_table_keys" allKeys : forall K V. Store K V -> [K];
private foreign "cp_std_table_values" allValues : forall K V. Store K V -> [V];

-- Hashing for `String` keys.
byString : Hashing String = { hash = string.hash; equal (a: String) (b: String) = a == b };

-- Hashing for `Int` keys.
byInt : Hashing Int = { hash (key: Int) = key; equal (a: Int) (b: Int) = a == b };

-- Hashing by a part or an image of the key.
--
--     let t = table.create @String @Int (table.by string.toLower table.byString) in
--     table.set "Key" 1 t >> table.get "KEY" t  --> { value = 1 }
by K J (f: K -> J) (hashing: Hashing J) : Hashing K = {
  hash (key: K) = hashing.hash (f key);
  equal (a: K) (b: K) = hashing.equal (f a) (f b);
};

-- One hash made of two, for keys with several parts.
--
--     let hashing = {
--       hash (p: { x: Int; y: Int }) = table.combine p.x p.y;
--       equal (p: { x: Int; y: Int }) (q: { x: Int; y: Int }) = p.x == q.x && p.y == q.y
--     } in
--     let t = table.create @{ x: Int; y: Int } @String hashing in
--     table.set { x = 1; y = 2 } "tree" t >> table.get { y = 2; x = 1 } t  --> { value = "tree" }
combine (first: Int) (second: Int) : Int = int.wrappingAdd (int.hash first) second;

-- A new, empty table.
--
--     table.size (table.create @String @Int table.byString)  --> 0
create K V (hashing: Hashing K) : Table K V = { hashing; store = newStore () };

private search K V (hash: Int) (key: K) (table: Table K V) : Int =
  letrec after (previous: Int) : Int =
    let entry = probe hash previous table.store in
    if entry < 0 || table.hashing.equal (keyAt entry table.store) key then entry
    else after entry
  in
  after (-1);

-- Gives a key a value, in place of any that it had.
--
--     let t = table.create @Int @String table.byInt in
--     table.set 1 "a" t >> table.set 1 "b" t >> table.values t  --> ["b"]
set K V (key: K) (value: V) (table: Table K V) : () =
  let hash = table.hashing.hash key in
  let entry = search hash key table in
  if entry < 0 then add hash key value table.store
  else replaceAt entry value table.store;

-- A new table of the entries. Of equal keys, the last one's value stays.
--
--     table.size (table.fromArray table.byInt [{ key = 1; value = "a" }; { key = 1; value = "b" }])
--       --> 1
fromArray K V (hashing: Hashing K) (entries: [Entry K V]) : Table K V =
  let table : Table K V = create hashing in
  for 0 #entries (\index -> set (entries !! index).key (entries !! index).value table) >> table;

-- The number of keys, in constant time.
--
--     table.size (table.fromArray table.byInt [{ key = 1; value = "a" }])  --> 1
size K V (table: Table K V) : Int = count table.store;

-- Whether there are no keys, in constant time.
--
--     table.isEmpty (table.create @Int @Int table.byInt)  --> true
isEmpty K V (table: Table K V) : Bool = size table == 0;

-- The value of a key, if it has one.
--
--     let t = table.fromArray table.byInt [{ key = 1; value = "a" }] in
--     [table.get 1 t; table.get 2 t]  --> [{ value = "a" }; ()]
get K V (key: K) (table: Table K V) : Option V =
  let entry = search (table.hashing.hash key) key table in
  if entry < 0 then None else Some (valueAt entry table.store);

-- Whether a key has a value.
--
--     table.contains 2 (table.fromArray table.byInt [{ key = 1; value = "a" }])  --> false
contains K V (key: K) (table: Table K V) : Bool = search (table.hashing.hash key) key table >= 0;

-- Sets a key to `f` of its value, or to `f initial` if it has none, with a single search.
--
--     let counts = table.create @String @Int table.byString in
--     array.forEach (\word -> table.update (\n -> n + 1) 0 word counts) ["b"; "a"; "b"] >>
--     table.toArray counts  --> [{ key = "b"; value = 2 }; { key = "a"; value = 1 }]
update K V (f: V -> V) (initial: V) (key: K) (table: Table K V) : () =
  let hash = table.hashing.hash key in
  let entry = search hash key table in
  let before = changes table.store in
  let value = f (if entry < 0 then initial else valueAt entry table.store) in
  if changes table.store != before then set key value table
  else if entry < 0 then add hash key value table.store
  else replaceAt entry value table.store;

-- Removes a key, if it is there.
--
--     let t = table.fromArray table.byInt [{ key = 1; value = "a" }; { key = 2; value = "b" }] in
--     table.remove 1 t >> table.keys t  --> [2]
remove K V (key: K) (table: Table K V) : () =
  let entry = search (table.hashing.hash key) key table in
  if entry >= 0 then removeAt entry table.store;

-- Removes every key.
--
--     let t = table.fromArray table.byInt [{ key = 1; value = "a" }] in
--     table.clear t >> table.size t  --> 0
clear K V (table: Table K V) : () = removeAll table.store;

-- The keys, in order.
--
--     table.keys (table.fromArray table.byInt [{ key = 2; value = "b" }; { key = 1; value = "a" }])
--       --> [2; 1]
keys K V (table: Table K V) : [K] = allKeys table.store;

-- The values, in the order of their keys.
--
--     table.values (table.fromArray table.byInt [{ key = 2; value = "b" }])  --> ["b"]
values K V (table: Table K V) : [V] = allValues table.store;

-- Combines the entries in order. It visits those that the table had at the start, so `f` may change
-- the table.
--
--     let t = table.fromArray table.byInt [{ key = 2; value = 10 }; { key = 3; value = 100 }] in
--     table.foldLeft (\total key value -> total + key * value) 0 t  --> 320
foldLeft K V B (f: B -> K -> V -> B) (initial: B) (table: Table K V) : B =
  let ks = keys table in
  let vs = values table in
  letrec from (index: Int) (state: B) : B =
    if index == #ks then state else from (index + 1) (f state (ks !! index) (vs !! index))
  in
  from 0 initial;

-- Calls `f` on each key and value, as `foldLeft` visits them.
--
--     let t = table.fromArray table.byInt [{ key = 1; value = 0 }; { key = 2; value = 5 }] in
--     table.forEach (\key value -> if value == 0 then table.remove key t) t >> table.keys t
--       --> [2]
forEach K V (f: K -> V -> ()) (table: Table K V) : () =
  foldLeft (\_ key value -> f key value) () table;

-- The entries, in order.
--
--     table.toArray (table.fromArray table.byInt [{ key = 1; value = "a" }])
--       --> [{ key = 1; value = "a" }]
toArray K V (table: Table K V) : [Entry K V] =
  let step (entries: [Entry K V]) (key: K) (value: V) = entries ++ [{ key; value }] in
  foldLeft step [] table;
