-- Persistent maps, ordered by a comparison of their keys: `compare a b` is negative, zero or
-- positive as `a` is before, equal to or after `b`. A change gives a new map, which shares most of
-- the old one and leaves it as it was. Keys and values are evaluated as they go in.
--
-- A function on one key takes O(log n) time, and one on the whole map linear time, unless stated.
-- Callbacks run at once, in the order of the keys.

-- A weight-balanced tree: neither side of a node weighs over three times the other, where a tree
-- weighs its size plus one. A node starts with its size.
private type Tree K V = | Leaf | Node Int (Tree K V) K V (Tree K V);

-- A map from keys `K` to values `V`. Its fields are this module's own, and may change.
type Map K V = { compare: K -> K -> Int; root: Tree K V };

-- A key with its value.
type Entry K V = { key: K; value: V };

private weight K V (tree: Tree K V) : Int =
  match tree with
  | Leaf => 1
  | Node size _ _ _ _ => size + 1;

private strict node K V (left: Tree K V) (key: K) (value: V) (right: Tree K V) : Tree K V =
  Node (weight left + weight right - 1) left key value right;

-- A node of two sides that were in balance before one key was added or removed.
private strict balanced K V (left: Tree K V) (key: K) (value: V) (right: Tree K V) : Tree K V =
  match (left; right) with
  | (_; Node size inner k v outer) if size + 1 > 3 * weight left => (
    match inner with
    | Node count a middle w b if count + 1 >= 2 * weight outer =>
      node (node left key value a) middle w (node b k v outer)
    | _ => node (node left key value inner) k v outer
  )
  | (Node size outer k v inner; _) if size + 1 > 3 * weight right => (
    match inner with
    | Node count a middle w b if count + 1 >= 2 * weight outer =>
      node (node outer k v a) middle w (node b key value right)
    | _ => node outer k v (node inner key value right)
  )
  | _ => node left key value right;

private strict withRoot K V W (map: Map K V) (root: Tree K W) : Map K W = {
  compare = map.compare;
  root;
};

-- The map with no keys.
--
--     map.size (map.empty @String @Int string.compare)  --> 0
empty K V (compare: K -> K -> Int) : Map K V = { compare; root = Leaf };

-- The number of keys, in constant time.
--
--     map.size (map.fromArray int.compare [{ key = 1; value = "a" }])  --> 1
size K V (map: Map K V) : Int = weight map.root - 1;

-- Whether there are no keys, in constant time.
--
--     map.isEmpty (map.empty @Int @Int int.compare)  --> true
isEmpty K V (map: Map K V) : Bool = size map == 0;

-- The value of a key, if it has one.
--
--     let m = map.fromArray int.compare [{ key = 1; value = "a" }] in [map.get 1 m; map.get 2 m]
--       --> [{ value = "a" }; ()]
strict get K V (key: K) (map: Map K V) : Option V =
  letrec search (tree: Tree K V) : Option V =
    match tree with
    | Leaf => None
    | Node _ left k value right =>
      let order = map.compare key k in
      if order == 0 then Some value else search (if order < 0 then left else right)
  in
  search map.root;

-- Whether a key has a value.
--
--     map.contains 1 (map.fromArray int.compare [{ key = 1; value = "a" }])  --> true
contains K V (key: K) (map: Map K V) : Bool =
  match get key map with
  | Some _ => true
  | None => false;

-- The map with a key set to `f` of its value, or to `f initial` if it has none.
--
--     let tally (m: map.Map String Int) (word: String) = map.update (\n -> n + 1) 0 word m in
--     map.toArray (array.foldLeft tally (map.empty @String @Int string.compare) ["b"; "a"; "b"])
--       --> [{ key = "a"; value = 1 }; { key = "b"; value = 2 }]
strict update K V (f: V -> V) (initial: V) (key: K) (map: Map K V) : Map K V =
  letrec into (tree: Tree K V) : Tree K V =
    match tree with
    | Leaf => Node 1 Leaf key (f initial) Leaf
    | Node size left k v right =>
      let order = map.compare key k in
      if order < 0 then balanced (into left) k v right
      else if order > 0 then balanced left k v (into right)
      else Node size left k (f v) right
  in
  withRoot map (into map.root);

-- The map with a key set to a value, in place of any that it had.
--
--     map.values (map.set 1 "b" (map.set 1 "a" (map.empty @Int @String int.compare)))  --> ["b"]
set K V (key: K) (value: V) (map: Map K V) : Map K V = update (\_ -> value) value key map;

private strict least K V (tree: Tree K V) : Option (Entry K V) =
  match tree with
  | Leaf => None
  | Node _ Leaf key value _ => Some { key; value }
  | Node _ left _ _ _ => least left;

private strict greatest K V (tree: Tree K V) : Option (Entry K V) =
  match tree with
  | Leaf => None
  | Node _ _ key value Leaf => Some { key; value }
  | Node _ _ _ _ right => greatest right;

private strict withoutLeast K V (tree: Tree K V) : Tree K V =
  match tree with
  | Leaf => Leaf
  | Node _ Leaf _ _ right => right
  | Node _ left key value right => balanced (withoutLeast left) key value right;

-- The map without a key.
--
--     map.isEmpty (map.remove 1 (map.fromArray int.compare [{ key = 1; value = "a" }]))  --> true
strict remove K V (key: K) (map: Map K V) : Map K V =
  letrec from (tree: Tree K V) : Tree K V =
    match tree with
    | Leaf => Leaf
    | Node _ left k v right =>
      let order = map.compare key k in
      if order < 0 then balanced (from left) k v right
      else if order > 0 then balanced left k v (from right)
      else
        match least right with
        | Some next => balanced left next.key next.value (withoutLeast right)
        | None => left
  in
  withRoot map (from map.root);

-- The entry with the least key, if there is one.
--
--     map.first (map.fromArray int.compare [{ key = 2; value = "b" }; { key = 1; value = "a" }])
--       --> { value = { key = 1; value = "a" } }
first K V (map: Map K V) : Option (Entry K V) = least map.root;

-- The entry with the greatest key, if there is one.
--
--     map.last (map.fromArray int.compare [{ key = 2; value = "b" }; { key = 1; value = "a" }])
--       --> { value = { key = 2; value = "b" } }
last K V (map: Map K V) : Option (Entry K V) = greatest map.root;

-- The map of the entries, in O(n log n) time. Of equal keys, the last one's value stays.
--
--     map.values (map.fromArray int.compare [{ key = 1; value = "a" }; { key = 1; value = "b" }])
--       --> ["b"]
strict fromArray K V (compare: K -> K -> Int) (entries: [Entry K V]) : Map K V =
  letrec from (index: Int) (map: Map K V) : Map K V =
    if index == #entries then map
    else from (index + 1) (set (entries !! index).key (entries !! index).value map)
  in
  from 0 (empty compare);

-- Combines the entries, evaluating each step before the next.
--
--     let m = map.fromArray int.compare [{ key = 2; value = "b" }; { key = 1; value = "a" }] in
--     map.foldLeft (\text key value -> text ++ toString key ++ value) "" m  --> "1a2b"
strict foldLeft K V B (f: B -> K -> V -> B) (initial: B) (map: Map K V) : B =
  letrec over (state: B) (tree: Tree K V) : B =
    match tree with
    | Leaf => state
    | Node _ left key value right => over (f (over state left) key value) right
  in
  over initial map.root;

-- Calls `f` on each key and value, for its effect.
--
--     let total = ref 0 in
--     let m = map.fromArray int.compare [{ key = 2; value = 5 }] in
--     map.forEach (\key value -> total := !total + key * value) m >> !total  --> 10
forEach K V (f: K -> V -> ()) (map: Map K V) : () = foldLeft (\_ key value -> f key value) () map;

-- The entries, in order.
--
--     map.toArray (map.set 1 "a" (map.empty @Int @String int.compare))
--       --> [{ key = 1; value = "a" }]
strict toArray K V (map: Map K V) : [Entry K V] =
  let step (entries: [Entry K V]) (key: K) (value: V) = entries ++ [{ key; value }] in
  foldLeft step [] map;

-- The keys, in order.
--
--     map.keys (map.fromArray int.compare [{ key = 2; value = "b" }; { key = 1; value = "a" }])
--       --> [1; 2]
keys K V (map: Map K V) : [K] = foldLeft (\found key _ -> found ++ [key]) [] map;

-- The values, in the order of their keys.
--
--     map.values (map.fromArray int.compare [{ key = 2; value = "b" }; { key = 1; value = "a" }])
--       --> ["a"; "b"]
values K V (map: Map K V) : [V] = foldLeft (\found _ value -> found ++ [value]) [] map;

-- The entries that `keep` accepts.
--
--     let m = map.fromArray int.compare [{ key = 1; value = 0 }; { key = 2; value = 7 }] in
--     map.keys (map.filter (\_ value -> value > 0) m)  --> [2]
strict filter K V (keep: K -> V -> Bool) (map: Map K V) : Map K V =
  let step (entries: [Entry K V]) (key: K) (value: V) : [Entry K V] =
    if keep key value then entries ++ [{ key; value }] else entries
  in
  let kept = foldLeft step [] map in
  letrec tree (from: Int) (to: Int) : Tree K V =
    if from == to then Leaf
    else
      let middle = (from + to) / 2 in
      node (tree from middle) (kept !! middle).key (kept !! middle).value (tree (middle + 1) to)
  in
  withRoot map (tree 0 #kept);

-- The keys of both maps, which must have the same comparison. A key of both gets `combine` of its
-- left and its right value. It takes O(log n) time for each key of the smaller map.
--
--     let a = map.fromArray int.compare [{ key = 1; value = "a" }; { key = 2; value = "b" }] in
--     map.values (map.union (\x y -> x ++ y) a
--       (map.fromArray int.compare [{ key = 2; value = "c" }]))
--       --> ["a"; "bc"]
strict union K V (combine: V -> V -> V) (left: Map K V) (right: Map K V) : Map K V =
  let add (merge: V -> V -> V) (map: Map K V) (key: K) (value: V) : Map K V =
    match get key map with
    | Some old => set key (merge old value) map
    | None => set key value map
  in
  if size left >= size right then foldLeft (add combine) left right
  else foldLeft (add (\old value -> combine value old)) right left;

-- The same keys, each with `f` of the key and its value.
--
--     let m = map.fromArray int.compare [{ key = 2; value = "ab" }] in
--     map.values (map.mapValues (\key value -> string.repeat key value) m)  --> ["abab"]
strict mapValues K V W (f: K -> V -> W) (map: Map K V) : Map K W =
  letrec over (tree: Tree K V) : Tree K W =
    match tree with
    | Leaf => Leaf
    | Node size left key value right => Node size (over left) key (f key value) (over right)
  in
  withRoot map (over map.root);
