--| Pass
-- Random work on the collections, checked against simple models.

import std.array;
import std.buffer;
import std.int;
import std.map;
import std.option;
import std.random;
import std.set;
import std.string;
import std.table;
import std.test;

dice = random.create 2024;
numbers (count: Int) (limit: Int) = array.generate (\_ -> random.int 0 limit dice) count;

-- The model has a slot for each key, with 0 for no value.
mapsAgreeWithModel (keys: Int) (hash: Int -> Int) : () =
  let model = buffer.fromArray (array.repeat keys 0) in
  let hashed = table.create @Int @Int { hash = hash; equal (a: Int) (b: Int) = a == b } in
  let step (ordered: map.Map Int Int) (n: Int) : map.Map Int Int =
    let key = random.int 0 keys dice in
    let old = buffer.at key model in
    test.equalInt old (option.withDefault 0 (map.get key ordered)) >>
    test.equalInt old (option.withDefault 0 (table.get key hashed)) >>
    -- Removals and additions take turns to prevail, so the collections shrink and grow.
    if random.int 0 20 dice < (if n / 5000 % 2 == 0 then 2 else 19) then
      buffer.set key 0 model >> table.remove key hashed >> map.remove key ordered
    else
      buffer.set key (old + 1) model >>
      table.update (\count -> count + 1) 0 key hashed >>
      map.update (\count -> count + 1) 0 key ordered
  in
  let ordered = array.foldLeft step (map.empty @Int @Int int.compare) (array.range 0 24000) in
  let present = array.filter (\key -> buffer.at key model > 0) (array.range 0 keys) in
  test.equal (toString present) (toString (map.keys ordered)) >>
  test.equal (toString present) (toString (array.sort int.compare (table.keys hashed))) >>
  test.equalInt (#present) (map.size ordered) >>
  test.equalInt (#present) (table.size hashed);

mapStaysBalanced (keys: [Int]) : () =
  let comparisons = ref 0 in
  let counting (a: Int) (b: Int) = comparisons := !comparisons + 1 >> int.compare a b in
  let full = set.fromArray counting keys in
  let half = array.foldLeft (\rest key -> set.remove key rest) full (array.take (#keys / 2) keys) in
  test.equalInt (#keys / 2) (set.size half) >> test.assert (!comparisons < 30 * #keys);

updateMayChangeItsTable (_: ()) : () =
  let hashed = table.create @Int @Int table.byInt in
  let grow (n: Int) =
    array.forEach (\key -> table.set key key hashed) (array.range 0 50) >> n - 1
  in
  table.update grow 0 7 hashed >>
  test.equalInt 50 (table.size hashed) >>
  test.equal "{ value = -1 }" (toString (table.get 7 hashed));

sortIsStable (count: Int) : () =
  let pairs = array.zip (numbers count 10) (array.range 0 count) in
  let expected =
    array.flatMap (\key -> array.filter (\pair -> pair.first == key) pairs) (array.range 0 10)
  in
  test.equal
    (toString expected)
    (toString (array.sortBy (\pair -> pair.first) int.compare pairs)) >>
  test.equal (toString expected) (toString (array.sort (\a b -> a.first - b.first) pairs));

callbacksRunOnceInOrder (_: ()) : () =
  let seen = buffer.create @Int () in
  let note (n: Int) = buffer.push n seen >> n in
  ignore (array.map note [1; 2]) >>
  ignore (array.filter (\n -> note n > 3) [3; 4]) >>
  ignore (array.flatMap (\n -> [note n]) [5; 6]) >>
  ignore (array.find (\n -> note n == 8) [7; 8; 0]) >>
  ignore (array.sortBy note int.compare [9; 10]) >>
  ignore (array.partition (\n -> note n > 0) [11; 12]) >>
  ignore (array.zipWith (\n (_: Int) -> note n) [13; 14] [0; 0]) >>
  ignore (array.takeWhile (\n -> note n < 16) [15; 16; 0]) >>
  ignore (array.count (\n -> note n > 0) [17; 18]) >>
  ignore (array.filterMap (\n -> some (note n)) [19; 20]) >>
  test.equal (toString (array.range 1 21)) (toString (buffer.toArray seen));

-- Moving elements about evaluates none of them.
lazyElements = #(array.reverse (array.drop 1 (array.concat [[undefined; 1]; [undefined]])));

setsAgreeWithArrays (left: [Int]) (right: [Int]) : () =
  let a = set.fromArray int.compare left in
  let b = set.fromArray int.compare right in
  let has (items: [Int]) (n: Int) = array.any (\item -> item == n) items in
  let agrees (keep: Int -> Bool) (found: set.Set Int) =
    test.equal (toString (array.filter keep (array.range 0 100))) (toString (set.toArray found))
  in
  agrees (\n -> has left n || has right n) (set.union a b) >>
  agrees (\n -> has left n && has right n) (set.intersection a b) >>
  agrees (\n -> has left n && not (has right n)) (set.difference a b);

bufferIsAStack (count: Int) : () =
  let stack = buffer.create @String () in
  array.forEach (\n -> buffer.push (toString n) stack) (array.range 0 count) >>
  array.forEach
    (\n -> test.equal (toString n) (option.withDefault "none" (buffer.pop stack)))
    (array.reverse (array.range 0 count)) >>
  test.assert (option.isNone (buffer.pop stack));

-- The elements have one layout here, and another where the type variable is known.
tagged (X * { tag: Int }) (items: buffer.Buffer (X & { tag: Int })) (item: X) : Int =
  buffer.push (item , { tag = 1 }) items >> (buffer.at 0 items).tag;

bufferKeepsItsLayout (_: ()) : () =
  let items = buffer.fromArray [{ a = 1; z = "z"; tag = 7 }] in
  test.equalInt 7 (tagged @{ a: Int; z: String } items { a = 2; z = "y" }) >>
  test.equal "y" (buffer.at 1 items).z >>
  test.equalInt 1 (buffer.at 1 items).tag;

mapsAgreeWithModel 1000 (\key -> key) >>
mapsAgreeWithModel 100 (\key -> key % 3) >>
mapStaysBalanced (array.range 0 4000) >>
mapStaysBalanced (array.reverse (array.range 0 4000)) >>
updateMayChangeItsTable () >>
array.forEach sortIsStable [0; 1; 2; 17; 1000] >>
callbacksRunOnceInOrder () >>
test.equalInt 2 lazyElements >>
setsAgreeWithArrays (numbers 80 100) (numbers 20 100) >>
setsAgreeWithArrays (numbers 20 100) (numbers 80 100) >>
bufferIsAStack 1000 >>
bufferKeepsItsLayout () >>
test.equal "{ value = () }" (toString (array.first [none])) >>
test.equal "bc" (string.concat (array.slice 1 int.largest ["a"; "b"; "c"]))
