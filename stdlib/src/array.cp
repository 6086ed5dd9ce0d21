-- Immutable arrays. The language itself has `#xs`, `xs !! i` and `xs ++ ys`; growing an array at
-- either end with `++` takes amortised constant time for each element.
--
-- A function that is given a callback runs it at once, in the order of the elements, and no more
-- than once for each; comparisons and `delayed` are the exceptions. Times are linear in the length
-- unless stated.

-- Two values side by side.
type Pair A B = { first: A; second: B };

private pure foreign "cp_std_array_slice" part : forall A. Int -> Int -> [A] -> [A];
private pure foreign "cp_std_array_with_room" withRoom : forall A. Int -> [A];

-- The array `[f 0; f 1; …]` of `length` elements.
--
--     array.generate (\i -> i * i) 4  --> [0; 1; 4; 9]
strict generate A (f: Int -> A) (length: Int) : [A] =
  letrec from (index: Int) (done: [A]) : [A] =
    if index >= length then done else from (index + 1) (done ++ [f index])
  in
  from 0 (withRoom length);

-- As `generate`, but each element is worked out when it is first needed. So a table can mention
-- itself, if it is defined at the top level or in code that runs by need.
--
--     ways : [Int] = array.delayed (\n -> if n < 2 then 1 else ways !! (n - 1) + ways !! (n - 2)) 80;
--     ways !! 79  --> 23416728348467685
strict delayed A (f: Int -> A) (length: Int) : [A] =
  letrec from (index: Int) (done: [A]) : [A] =
    if index >= length then done else from (index + 1) (done ++ [lazy (f index)])
  in
  from 0 (withRoom length);

-- `count` copies of a value.
--
--     array.repeat 3 "ho"  --> ["ho"; "ho"; "ho"]
pure foreign "cp_std_array_repeat" repeat : forall A. Int -> A -> [A];

-- The integers from `from` up to, but not including, `to`.
--
--     array.range 2 5  --> [2; 3; 4]
range (from: Int) (to: Int) : [Int] = generate (\index -> from + index) (to - from);

-- The number of elements, as `#` gives it, in constant time.
--
--     array.map array.length [[1; 2]; []]  --> [2; 0]
length A (items: [A]) : Int = #items;

-- Whether there are no elements, in constant time.
--
--     array.isEmpty [1]  --> false
isEmpty A (items: [A]) : Bool = #items == 0;

-- The element at an index, if there is one, in constant time.
--
--     array.get 1 ["a"; "b"]  --> { value = "b" }
--     array.get 2 ["a"; "b"]  --> ()
get A (index: Int) (items: [A]) : Option A =
  if index >= 0 && index < #items then Some (items !! index) else None;

-- The first element, if there is one, in constant time.
--
--     array.first [1; 2]  --> { value = 1 }
first A (items: [A]) : Option A = get 0 items;

-- The last element, if there is one, in constant time.
--
--     array.last [1; 2]  --> { value = 2 }
last A (items: [A]) : Option A = get (#items - 1) items;

-- A copy with the element at `index` replaced. An index out of range is a run-time failure. To
-- change many elements, use a `buffer`.
--
--     array.set 1 0 [7; 8; 9]  --> [7; 0; 9]
pure foreign "cp_std_array_set" set : forall A. Int -> A -> [A] -> [A];

-- The elements from index `from` up to, but not including, `to`, as far as they exist. A long
-- slice shares its elements, so taking an array apart from either end takes linear time in all.
--
--     array.slice 1 3 ["a"; "b"; "c"; "d"]  --> ["b"; "c"]
--     array.slice (-5) 99 [1; 2]  --> [1; 2]
slice A (from: Int) (to: Int) (items: [A]) : [A] = part from to items;

-- The first `count` elements, or all if there are fewer.
--
--     array.take 2 [1; 2; 3]  --> [1; 2]
take A (count: Int) (items: [A]) : [A] = part 0 count items;

-- All but the first `count` elements.
--
--     array.drop 2 [1; 2; 3]  --> [3]
drop A (count: Int) (items: [A]) : [A] = part count #items items;

-- The elements in the opposite order.
--
--     array.reverse [1; 2; 3]  --> [3; 2; 1]
pure foreign "cp_std_array_reverse" reverse : forall A. [A] -> [A];

-- Combines the elements from the first to the last. Each step's result is evaluated before the
-- next, though the fields of a record that pure code builds are not.
--
--     array.foldLeft (\total x -> total * 10 + x) 0 [1; 2; 3]  --> 123
strict foldLeft A B (f: B -> A -> B) (initial: B) (items: [A]) : B =
  letrec from (index: Int) (state: B) : B =
    if index == #items then state else from (index + 1) (f state (items !! index))
  in
  from 0 initial;

-- Combines the elements from the last to the first, evaluating each step as `foldLeft` does.
--
--     array.foldRight (\x total -> total * 10 + x) 0 [1; 2; 3]  --> 321
strict foldRight A B (f: A -> B -> B) (initial: B) (items: [A]) : B =
  letrec before (index: Int) (state: B) : B =
    if index == 0 then state else before (index - 1) (f (items !! (index - 1)) state)
  in
  before #items initial;

-- Calls `f` on each element, for its effect.
--
--     let total = ref 0 in array.forEach (\x -> total := !total + x) [1; 2; 3] >> !total  --> 6
pure forEach A (f: A -> ()) (items: [A]) : () =
  letrec from (index: Int) : () = if index < #items then (f (items !! index) >> from (index + 1)) in
  from 0;

-- Calls `f` on each index and element, for its effect.
--
--     let text = ref "" in
--     array.forEachIndexed (\i x -> text := !text ++ toString i ++ x) ["a"; "b"] >> !text
--       --> "0a1b"
pure forEachIndexed A (f: Int -> A -> ()) (items: [A]) : () =
  letrec from (index: Int) : () =
    if index < #items then (f index (items !! index) >> from (index + 1))
  in
  from 0;

-- The results of `f` on each element.
--
--     array.map (\x -> x + 1) [1; 2]  --> [2; 3]
strict map A B (f: A -> B) (items: [A]) : [B] = generate (\index -> f (items !! index)) #items;

-- The results of `f` on each index and element.
--
--     array.mapIndexed (\i x -> i * x) [5; 6; 7]  --> [0; 6; 14]
strict mapIndexed A B (f: Int -> A -> B) (items: [A]) : [B] =
  generate (\index -> f index (items !! index)) #items;

-- The elements that `keep` accepts.
--
--     array.filter (\x -> x % 2 == 1) [1; 2; 3]  --> [1; 3]
filter A (keep: A -> Bool) (items: [A]) : [A] =
  foldLeft (\kept item -> if keep item then kept ++ [item] else kept) [] items;

-- The values that `f` gives, leaving out those that are missing.
--
--     array.filterMap int.parse ["1"; "two"; "3"]  --> [1; 3]
strict filterMap A B (f: A -> Option B) (items: [A]) : [B] =
  -- The projection evaluates the value, which a name in a pattern would not.
  let step (kept: [B]) (item: A) : [B] =
    match f item with
    | (found: Some B) => kept ++ [found.value]
    | None => kept
  in
  foldLeft step [] items;

-- The arrays that `f` gives, joined.
--
--     array.flatMap (\x -> [x; -x]) [1; 2]  --> [1; -1; 2; -2]
flatMap A B (f: A -> [B]) (items: [A]) : [B] = foldLeft (\joined item -> joined ++ f item) [] items;

-- The arrays joined.
--
--     array.concat [[1]; []; [2; 3]]  --> [1; 2; 3]
concat A (arrays: [[A]]) : [A] = flatMap identity arrays;

-- The elements that `keep` accepts, and the others.
--
--     array.partition (\x -> x > 1) [1; 2; 3]  --> { accepted = [2; 3]; rejected = [1] }
strict partition A (keep: A -> Bool) (items: [A]) : { accepted: [A]; rejected: [A] } =
  letrec from (index: Int) (accepted: [A]) (rejected: [A]) : { accepted: [A]; rejected: [A] } =
    if index == #items then { accepted; rejected }
    else
      let item = items !! index in
      if keep item then from (index + 1) (accepted ++ [item]) rejected
      else from (index + 1) accepted (rejected ++ [item])
  in
  from 0 [] [];

-- Slices of `size` elements, of which the last may be shorter. `size` must be positive.
--
--     array.chunks 2 [1; 2; 3; 4; 5]  --> [[1; 2]; [3; 4]; [5]]
chunks A (size: Int) (items: [A]) : [[A]] =
  if size < 1 then error "array.chunks needs a positive size"
  else if #items == 0 then []
  else generate (\n -> part (n * size) (n * size + size) items) ((#items - 1) / size + 1);

-- The number of elements before the first one that `stop` accepts.
private strict countUntil A (stop: A -> Bool) (items: [A]) : Int =
  letrec from (index: Int) : Int =
    if index == #items || stop (items !! index) then index else from (index + 1)
  in
  from 0;

-- The elements before the first one that `keep` rejects.
--
--     array.takeWhile (\x -> x < 3) [1; 2; 3; 1]  --> [1; 2]
takeWhile A (keep: A -> Bool) (items: [A]) : [A] =
  take (countUntil (\item -> not (keep item)) items) items;

-- The elements from the first one that `skip` rejects.
--
--     array.dropWhile (\x -> x < 3) [1; 2; 3; 1]  --> [3; 1]
dropWhile A (skip: A -> Bool) (items: [A]) : [A] =
  drop (countUntil (\item -> not (skip item)) items) items;

-- The index of the first element that `test` accepts. The search stops there.
--
--     array.findIndex (\x -> x > 5) [4; 6; 8]  --> { value = 1 }
findIndex A (test: A -> Bool) (items: [A]) : Option Int =
  let index = countUntil test items in if index < #items then Some index else None;

-- The first element that `test` accepts. The search stops there.
--
--     array.find (\x -> x > 5) [4; 6; 8]  --> { value = 6 }
find A (test: A -> Bool) (items: [A]) : Option A = get (countUntil test items) items;

-- Whether `test` accepts some element. It stops at the first that it does.
--
--     array.any (\x -> x == "b") ["a"; "b"]  --> true
any A (test: A -> Bool) (items: [A]) : Bool = countUntil test items < #items;

-- Whether some element is the `same` as `wanted`. It stops at the first that is.
--
--     array.contains equal 2 [1; 2]  --> true
contains A (same: A -> A -> Bool) (wanted: A) (items: [A]) : Bool = any (same wanted) items;

-- Whether `test` accepts every element. It stops at the first that it does not.
--
--     array.all (\x -> x > 0) [1; 0]  --> false
all A (test: A -> Bool) (items: [A]) : Bool = not (any (\item -> not (test item)) items);

-- The number of elements that `test` accepts.
--
--     array.count (\x -> x > 1) [1; 2; 3]  --> 2
count A (test: A -> Bool) (items: [A]) : Int =
  foldLeft (\total item -> if test item then total + 1 else total) 0 items;

-- The sum of the integers.
--
--     array.sum [1; 2; 3]  --> 6
sum (items: [Int]) : Int = foldLeft (\total item -> total + item) 0 items;

-- The first of the least elements, if there are any.
--
--     array.minimum int.compare [2; 1; 3]  --> { value = 1 }
strict minimum A (compare: A -> A -> Int) (items: [A]) : Option A =
  let lesser (best: A) (item: A) : A = if compare best item > 0 then item else best in
  if #items == 0 then None else Some (foldLeft lesser (items !! 0) (drop 1 items));

-- The first of the greatest elements, if there are any.
--
--     array.maximum string.compare ["b"; "c"; "a"]  --> { value = "c" }
maximum A (compare: A -> A -> Int) (items: [A]) : Option A = minimum (\a b -> compare b a) items;

-- The results of `f` on elements at the same index, as far as the shorter array goes.
--
--     array.zipWith (\a b -> a + b) [1; 2; 3] [10; 20]  --> [11; 22]
strict zipWith A B C (f: A -> B -> C) (left: [A]) (right: [B]) : [C] =
  generate (\index -> f (left !! index) (right !! index)) (min #left #right);

-- The pairs of elements at the same index, as far as the shorter array goes.
--
--     array.zip [1; 2] ["a"]  --> [{ first = 1; second = "a" }]
zip A B (left: [A]) (right: [B]) : [Pair A B] =
  zipWith (\first second -> { first; second }) left right;

-- The first and the second values of the pairs.
--
--     array.unzip [{ first = 1; second = "a" }]  --> { first = [1]; second = ["a"] }
unzip A B (pairs: [Pair A B]) : Pair [A] [B] = {
  first = map (\pair -> pair.first) pairs;
  second = map (\pair -> pair.second) pairs;
};

-- Whether the arrays have the same length, and `same` accepts the elements at each index.
--
--     array.equal equal [1; 2] [1; 2]  --> true
strict equal A (same: A -> A -> Bool) (left: [A]) (right: [A]) : Bool =
  letrec from (index: Int) : Bool =
    index == #left || same (left !! index) (right !! index) && from (index + 1)
  in
  #left == #right && from 0;

-- `front`, and then the elements of `back` from an index on.
private strict extend A (front: [A]) (back: [A]) (index: Int) : [A] =
  if index == #back then front else extend (front ++ [back !! index]) back (index + 1);

-- Merges two sorted arrays that are not empty. Of equal elements, those of `left` go first.
private strict merge A (compare: A -> A -> Int) (left: [A]) (right: [A]) : [A] =
  letrec from (i: Int) (j: Int) (merged: [A]) : [A] =
    if i == #left then extend merged right j
    else if j == #right then extend merged left i
    else if compare (left !! i) (right !! j) <= 0 then from (i + 1) j (merged ++ [left !! i])
    else from i (j + 1) (merged ++ [right !! j])
  in
  from 0 0 (withRoom (#left + #right));

-- The elements in ascending order, with equal ones in the order that they had. `compare a b` is
-- negative, zero or positive as `a` is before, equal to or after `b`. It takes O(n log n) time.
--
--     array.sort int.compare [3; 1; 2]  --> [1; 2; 3]
--     array.sort (\a b -> string.compare b a) ["a"; "c"; "b"]  --> ["c"; "b"; "a"]
strict sort A (compare: A -> A -> Int) (items: [A]) : [A] =
  letrec sorted (from: Int) (to: Int) : [A] =
    if to - from == 1 then [items !! from]
    else if to - from == 2 then
      let a = items !! from in
      let b = items !! (from + 1) in
      let inOrder = compare a b <= 0 in
      [if inOrder then a else b; if inOrder then b else a]
    else let middle = (from + to) / 2 in merge compare (sorted from middle) (sorted middle to)
  in
  if #items < 2 then items else sorted 0 #items;

-- Sorts as `sort` does, by a key that is worked out once for each element.
--
--     array.sortBy string.length int.compare ["ccc"; "b"; "a"]  --> ["b"; "a"; "ccc"]
strict sortBy A K (key: A -> K) (compare: K -> K -> Int) (items: [A]) : [A] =
  let keys = map key items in
  let order = sort (\i j -> compare (keys !! i) (keys !! j)) (range 0 #items) in
  map (\index -> items !! index) order;

-- The indices of each set of equal keys, in ascending order, and the sets by their first index.
private strict indicesOfEqual K (compare: K -> K -> Int) (keys: [K]) : [[Int]] =
  let order = sort (\i j -> compare (keys !! i) (keys !! j)) (range 0 #keys) in
  let differs (at: Int) = compare (keys !! (order !! (at - 1))) (keys !! (order !! at)) != 0 in
  let bounds = range 0 (#keys + 1) |> filter (\at -> at == 0 || at == #keys || differs at) in
  zipWith (\from to -> slice from to order) bounds (drop 1 bounds)
  |> sort (\a b -> a !! 0 - b !! 0);

-- The elements that have each key, with keys and elements in the order in which they first come. It
-- takes O(n log n) time.
--
--     array.groupBy string.length compare ["to"; "a"; "be"]
--       --> [{ key = 2; values = ["to"; "be"] }; { key = 1; values = ["a"] }]
strict groupBy A K (key: A -> K) (compare: K -> K -> Int) (items: [A]) : [{ key: K; values: [A] }] =
  let keys = map key items in
  indicesOfEqual compare keys
  |> map (\indices -> {
    key = keys !! (indices !! 0);
    values = map (\index -> items !! index) indices;
  });

-- The elements that are not equal to an earlier one, in O(n log n) time.
--
--     array.distinct compare [3; 1; 3; 2; 1]  --> [3; 1; 2]
strict distinct A (compare: A -> A -> Int) (items: [A]) : [A] =
  indicesOfEqual compare items |> map (\indices -> items !! (indices !! 0));

-- In an array sorted by `compare`, the index of the first element equal to `wanted`, or as an error
-- the index where it would go. It takes O(log n) time.
--
--     array.binarySearch int.compare 5 [1; 5; 9]  --> { value = 1 }
--     array.binarySearch int.compare 6 [1; 5; 9]  --> { error = 2 }
strict binarySearch A (compare: A -> A -> Int) (wanted: A) (items: [A]) : Result Int Int =
  letrec within (from: Int) (to: Int) : Int =
    if from == to then from
    else
      let middle = (from + to) / 2 in
      if compare (items !! middle) wanted < 0 then within (middle + 1) to else within from middle
  in
  let index = within 0 #items in
  if index < #items && compare (items !! index) wanted == 0 then Ok index else Err index;
