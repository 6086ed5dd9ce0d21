-- Persistent sets, ordered by a comparison as the keys of `std.map` are, and with the same costs: a
-- function on one element takes O(log n) time, and one on the whole set linear time, unless stated.
-- Two sets that meet in a function must have the same comparison.

import std.array;
import std.map;
import std.option;

-- A set of `A`. Its fields are this module's own, and may change.
type Set A = { members: map.Map A () };

private strict wrap A (members: map.Map A ()) : Set A = { members };

-- The set with no elements.
--
--     set.size (set.empty int.compare)  --> 0
empty A (compare: A -> A -> Int) : Set A = wrap (map.empty compare);

-- The number of elements, in constant time.
--
--     set.size (set.fromArray int.compare [1; 1; 2])  --> 2
size A (set: Set A) : Int = map.size set.members;

-- Whether there are no elements, in constant time.
--
--     set.isEmpty (set.empty int.compare)  --> true
isEmpty A (set: Set A) : Bool = map.isEmpty set.members;

-- Whether the set has an element.
--
--     set.contains "b" (set.fromArray string.compare ["a"; "b"])  --> true
contains A (item: A) (set: Set A) : Bool = map.contains item set.members;

-- The set with an element.
--
--     set.toArray (set.add 2 (set.fromArray int.compare [3; 1]))  --> [1; 2; 3]
strict add A (item: A) (set: Set A) : Set A = wrap (map.set item () set.members);

-- The set without an element.
--
--     set.toArray (set.remove 3 (set.fromArray int.compare [3; 1]))  --> [1]
strict remove A (item: A) (set: Set A) : Set A = wrap (map.remove item set.members);

-- The set of an array's elements, in O(n log n) time.
--
--     set.toArray (set.fromArray int.compare [2; 1; 2])  --> [1; 2]
fromArray A (compare: A -> A -> Int) (items: [A]) : Set A =
  array.foldLeft (\set item -> add item set) (empty compare) items;

-- The elements, in order.
--
--     set.toArray (set.fromArray string.compare ["b"; "a"])  --> ["a"; "b"]
toArray A (set: Set A) : [A] = map.keys set.members;

-- The least element, if there is one.
--
--     set.first (set.fromArray int.compare [2; 1])  --> { value = 1 }
first A (set: Set A) : Option A = option.map (\entry -> entry.key) (map.first set.members);

-- The greatest element, if there is one.
--
--     set.last (set.fromArray int.compare [2; 1])  --> { value = 2 }
last A (set: Set A) : Option A = option.map (\entry -> entry.key) (map.last set.members);

-- Combines the elements in order, evaluating each step before the next.
--
--     set.foldLeft (\total n -> 10 * total + n) 0 (set.fromArray int.compare [2; 1])  --> 12
foldLeft A B (f: B -> A -> B) (initial: B) (set: Set A) : B =
  map.foldLeft (\state item _ -> f state item) initial set.members;

-- Calls `f` on each element in order, for its effect.
--
--     let last = ref 0 in set.forEach (\n -> last := n) (set.fromArray int.compare [2; 1]) >> !last
--       --> 2
forEach A (f: A -> ()) (set: Set A) : () = foldLeft (\_ item -> f item) () set;

-- The elements that `keep` accepts.
--
--     set.toArray (set.filter (\n -> n > 1) (set.fromArray int.compare [1; 2]))  --> [2]
strict filter A (keep: A -> Bool) (set: Set A) : Set A =
  wrap (map.filter (\item _ -> keep item) set.members);

-- The elements of either set, in O(log n) time for each element of the smaller.
--
--     set.toArray (set.union (set.fromArray int.compare [1; 2]) (set.fromArray int.compare [2; 3]))
--       --> [1; 2; 3]
strict union A (left: Set A) (right: Set A) : Set A =
  wrap (map.union (\_ _ -> ()) left.members right.members);

-- The elements of both sets, in O(log n) time for each element of the smaller.
--
--     let of = set.fromArray int.compare in set.toArray (set.intersection (of [1; 2]) (of [2; 3]))
--       --> [2]
intersection A (left: Set A) (right: Set A) : Set A =
  if size left <= size right then filter (\item -> contains item right) left
  else filter (\item -> contains item left) right;

-- The elements of `left` that `right` lacks, in O(log n) time for each element of the smaller.
--
--     let of = set.fromArray int.compare in set.toArray (set.difference (of [1; 2]) (of [2; 3]))
--       --> [1]
difference A (left: Set A) (right: Set A) : Set A =
  if size left <= size right then filter (\item -> not (contains item right)) left
  else foldLeft (\rest item -> remove item rest) left right;

-- Whether `whole` has every element of `part`, in O(log n) time for each element of the smaller.
--
--     let of = set.fromArray int.compare in set.isSubset (of [2]) (of [1; 2])  --> true
isSubset A (part: Set A) (whole: Set A) : Bool = isEmpty (difference part whole);
