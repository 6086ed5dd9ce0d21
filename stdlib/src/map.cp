-- Persistent maps, ordered by a comparison of their keys: `compare a b` is negative, zero or
-- positive as `a` is before, equal to or after `b`. A change gives a new map, which shares most of
-- the old one and leaves it as it was. Values are evaluated as they go in.
--
-- A function on one key takes O(log n) time, and one on the whole map linear time, unless stated.
-- Callbacks run at once, in the order of the keys.

-- A weight-balanced tree: neither side of a node weighs over three times the other, where a tree
-- weighs its size plus one. `() >>` makes a body imperative, so that trees hold no delayed work.
private interface Tree K V { size: Int; key: K; value: V; left: Tree K V; right: Tree K V };

-- A map from keys `K` to values `V`. Its fields are this module's own, and may change.
type Map K V = { compare: K -> K -> Int; root: Tree K V };

-- A key with its value.
type Entry K V = { key: K; value: V };

private leaf K V : Tree K V = fold @(Tree K V) {
  size = 0;
  key = undefined;
  value = undefined;
  left = undefined;
  right = undefined;
};

private pure node K V (left: Tree K V) (key: K) (value: V) (right: Tree K V) : Tree K V =
  () >>
  fold @(Tree K V) {
    size = left.size + 1 + right.size;
    key = key;
    value = value;
    left = left;
    right = right;
  };

-- A node of two sides that were in balance before one key was added or removed.
private pure balanced K V (left: Tree K V) (key: K) (value: V) (right: Tree K V) : Tree K V =
  () >>
  if right.size + 1 > 3 * (left.size + 1) then
    let inner = right.left in
    if inner.size + 1 < 2 * (right.right.size + 1) then
      node (node left key value inner) right.key right.value right.right
    else
      node
        (node left key value inner.left)
        inner.key
        inner.value
        (node inner.right right.key right.value right.right)
  else if left.size + 1 > 3 * (right.size + 1) then
    let inner = left.right in
    if inner.size + 1 < 2 * (left.left.size + 1) then
      node left.left left.key left.value (node inner key value right)
    else
      node
        (node left.left left.key left.value inner.left)
        inner.key
        inner.value
        (node inner.right key value right)
  else node left key value right;

private pure withRoot K V W (map: Map K V) (root: Tree K W) : Map K W =
  () >> { compare = map.compare; root = root };

-- The map with no keys.
--
--     map.size (map.empty @String @Int string.compare)  --> 0
empty K V (compare: K -> K -> Int) : Map K V = { compare = compare; root = leaf @K @V };

-- The number of keys, in constant time.
--
--     map.size (map.fromArray int.compare [{ key = 1; value = "a" }])  --> 1
size K V (map: Map K V) : Int = map.root.size;

-- Whether there are no keys, in constant time.
--
--     map.isEmpty (map.empty @Int @Int int.compare)  --> true
isEmpty K V (map: Map K V) : Bool = map.root.size == 0;

-- The subtree whose root has the key, or a leaf.
private pure search K V (compare: K -> K -> Int) (key: K) (tree: Tree K V) : Tree K V =
  () >>
  if tree.size == 0 then tree
  else
    let order = compare key tree.key in
    if order == 0 then tree else search compare key (if order < 0 then tree.left else tree.right);

-- The value of a key, if it has one.
--
--     let m = map.fromArray int.compare [{ key = 1; value = "a" }] in [map.get 1 m; map.get 2 m]
--       --> [{ value = "a" }; ()]
pure get K V (key: K) (map: Map K V) : Option V =
  () >>
  let found = search map.compare key map.root in
  if found.size == 0 then () else some @V found.value;

-- Whether a key has a value.
--
--     map.contains 1 (map.fromArray int.compare [{ key = 1; value = "a" }])  --> true
contains K V (key: K) (map: Map K V) : Bool = (search map.compare key map.root).size > 0;

-- The map with a key set to `f` of its value, or to `f initial` if it has none.
--
--     let tally (m: map.Map String Int) (word: String) = map.update (\n -> n + 1) 0 word m in
--     map.toArray (array.foldLeft tally (map.empty @String @Int string.compare) ["b"; "a"; "b"])
--       --> [{ key = "a"; value = 1 }; { key = "b"; value = 2 }]
pure update K V (f: V -> V) (initial: V) (key: K) (map: Map K V) : Map K V =
  letrec into (tree: Tree K V) : Tree K V =
    if tree.size == 0 then node tree key (f initial) tree
    else
      let order = map.compare key tree.key in
      if order < 0 then balanced (into tree.left) tree.key tree.value tree.right
      else if order > 0 then balanced tree.left tree.key tree.value (into tree.right)
      else node tree.left tree.key (f tree.value) tree.right
  in
  () >> withRoot map (into map.root);

-- The map with a key set to a value, in place of any that it had.
--
--     map.values (map.set 1 "b" (map.set 1 "a" (map.empty @Int @String int.compare)))  --> ["b"]
set K V (key: K) (value: V) (map: Map K V) : Map K V = update @K @V (\_ -> value) value key map;

private leftmost K V (tree: Tree K V) : Tree K V =
  if tree.left.size == 0 then tree else leftmost tree.left;

private rightmost K V (tree: Tree K V) : Tree K V =
  if tree.right.size == 0 then tree else rightmost tree.right;

private pure withoutLeftmost K V (tree: Tree K V) : Tree K V =
  () >>
  if tree.left.size == 0 then tree.right
  else balanced (withoutLeftmost tree.left) tree.key tree.value tree.right;

-- The map without a key.
--
--     map.isEmpty (map.remove 1 (map.fromArray int.compare [{ key = 1; value = "a" }]))  --> true
pure remove K V (key: K) (map: Map K V) : Map K V =
  letrec from (tree: Tree K V) : Tree K V =
    if tree.size == 0 then tree
    else
      let order = map.compare key tree.key in
      if order < 0 then balanced (from tree.left) tree.key tree.value tree.right
      else if order > 0 then balanced tree.left tree.key tree.value (from tree.right)
      else if tree.right.size == 0 then tree.left
      else
        let next = leftmost tree.right in
        balanced tree.left next.key next.value (withoutLeftmost tree.right)
  in
  () >> withRoot map (from map.root);

private pure entryOf K V (tree: Tree K V) : Entry K V =
  () >> { key = tree.key; value = tree.value };

-- The entry with the least key, if there is one.
--
--     map.first (map.fromArray int.compare [{ key = 2; value = "b" }; { key = 1; value = "a" }])
--       --> { value = { key = 1; value = "a" } }
first K V (map: Map K V) : Option (Entry K V) =
  if isEmpty map then () else some @(Entry K V) (entryOf (leftmost map.root));

-- The entry with the greatest key, if there is one.
--
--     map.last (map.fromArray int.compare [{ key = 2; value = "b" }; { key = 1; value = "a" }])
--       --> { value = { key = 2; value = "b" } }
last K V (map: Map K V) : Option (Entry K V) =
  if isEmpty map then () else some @(Entry K V) (entryOf (rightmost map.root));

-- The map of the entries, in O(n log n) time. Of equal keys, the last one's value stays.
--
--     map.values (map.fromArray int.compare [{ key = 1; value = "a" }; { key = 1; value = "b" }])
--       --> ["b"]
pure fromArray K V (compare: K -> K -> Int) (entries: [Entry K V]) : Map K V =
  letrec from (index: Int) (map: Map K V) : Map K V =
    if index == #entries then map
    else from (index + 1) (set (entries !! index).key (entries !! index).value map)
  in
  () >> from 0 (empty @K @V compare);

-- Combines the entries, evaluating each step before the next.
--
--     let m = map.fromArray int.compare [{ key = 2; value = "b" }; { key = 1; value = "a" }] in
--     map.foldLeft (\text key value -> text ++ toString key ++ value) "" m  --> "1a2b"
pure foldLeft K V B (f: B -> K -> V -> B) (initial: B) (map: Map K V) : B =
  letrec over (state: B) (tree: Tree K V) : B =
    if tree.size == 0 then state else over (f (over state tree.left) tree.key tree.value) tree.right
  in
  () >> over initial map.root;

-- Calls `f` on each key and value, for its effect.
--
--     let total = ref 0 in
--     let m = map.fromArray int.compare [{ key = 2; value = 5 }] in
--     map.forEach (\key value -> total := !total + key * value) m >> !total  --> 10
forEach K V (f: K -> V -> ()) (map: Map K V) : () =
  foldLeft @K @V @() (\_ key value -> f key value) () map;

-- The entries, in order.
--
--     map.toArray (map.set 1 "a" (map.empty @Int @String int.compare))
--       --> [{ key = 1; value = "a" }]
pure toArray K V (map: Map K V) : [Entry K V] =
  let step (entries: [Entry K V]) (key: K) (value: V) = entries ++ [{ key = key; value = value }] in
  () >> foldLeft @K @V @[Entry K V] step [] map;

-- The keys, in order.
--
--     map.keys (map.fromArray int.compare [{ key = 2; value = "b" }; { key = 1; value = "a" }])
--       --> [1; 2]
keys K V (map: Map K V) : [K] = foldLeft @K @V @[K] (\found key _ -> found ++ [key]) [] map;

-- The values, in the order of their keys.
--
--     map.values (map.fromArray int.compare [{ key = 2; value = "b" }; { key = 1; value = "a" }])
--       --> ["a"; "b"]
values K V (map: Map K V) : [V] = foldLeft @K @V @[V] (\found _ value -> found ++ [value]) [] map;

-- The entries that `keep` accepts.
--
--     let m = map.fromArray int.compare [{ key = 1; value = 0 }; { key = 2; value = 7 }] in
--     map.keys (map.filter (\_ value -> value > 0) m)  --> [2]
pure filter K V (keep: K -> V -> Bool) (map: Map K V) : Map K V =
  let step (entries: [Entry K V]) (key: K) (value: V) : [Entry K V] =
    if keep key value then entries ++ [{ key = key; value = value }] else entries
  in
  let kept = foldLeft @K @V @[Entry K V] step [] map in
  letrec tree (from: Int) (to: Int) : Tree K V =
    if from == to then leaf @K @V
    else
      let middle = (from + to) / 2 in
      node (tree from middle) (kept !! middle).key (kept !! middle).value (tree (middle + 1) to)
  in
  () >> withRoot map (tree 0 (#kept));

-- The keys of both maps, which must have the same comparison. A key of both gets `combine` of its
-- left and its right value. It takes O(log n) time for each key of the smaller map.
--
--     let a = map.fromArray int.compare [{ key = 1; value = "a" }; { key = 2; value = "b" }] in
--     map.values (map.union (\x y -> x ++ y) a
--       (map.fromArray int.compare [{ key = 2; value = "c" }]))
--       --> ["a"; "bc"]
pure union K V (combine: V -> V -> V) (left: Map K V) (right: Map K V) : Map K V =
  let add (merge: V -> V -> V) (map: Map K V) (key: K) (value: V) : Map K V =
    switch get key map as old
      case Some V => set key (merge old.value value) map
      case None => set key value map
  in
  () >>
  if size left >= size right then foldLeft @K @V @(Map K V) (add combine) left right
  else foldLeft @K @V @(Map K V) (add (\old value -> combine value old)) right left;

-- The same keys, each with `f` of the key and its value.
--
--     let m = map.fromArray int.compare [{ key = 2; value = "ab" }] in
--     map.values (map.mapValues (\key value -> string.repeat key value) m)  --> ["abab"]
pure mapValues K V W (f: K -> V -> W) (map: Map K V) : Map K W =
  letrec over (tree: Tree K V) : Tree K W =
    if tree.size == 0 then leaf @K @W
    else node (over tree.left) tree.key (f tree.key tree.value) (over tree.right)
  in
  () >> withRoot map (over map.root);
