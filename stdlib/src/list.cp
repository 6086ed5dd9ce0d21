-- Lazy linked lists, which may be infinite. An element, and the rest of a list, is worked out when
-- it is first needed and at most once; in code that runs in order, make an infinite list with
-- `iterate`, `produce` or `lazy`.
--
-- A function that gives a list takes constant time for each element that it passes, when that part
-- is needed. The others take linear time and, unless something else holds the list, constant space.

-- A list of `A`. `head` and `tail` are run-time failures if it `isEmpty`.
interface List A { isEmpty: Bool; head: A; tail: List A };

-- The list with no elements.
--
--     (list.empty @Int).isEmpty  --> true
empty A : List A = {
  isEmpty = true;
  head = error "an empty list has no head";
  tail = error "an empty list has no tail";
};

-- The list of `head` and then the elements of `tail`. Neither is evaluated.
--
--     letrec ones : list.List Int = list.prepend 1 ones in ones.tail.tail.head  --> 1
prepend A (head: A) (tail: List A) : List A = { isEmpty = false; head; tail };

-- The infinite list `first`, `f first`, `f (f first)`, …. Each element is evaluated on the way to
-- the next, so that a distant one is no long chain of delayed calls.
--
--     list.toArray (list.take 4 (list.iterate (\n -> 2 * n) 1))  --> [1; 2; 4; 8]
iterate A (f: A -> A) (first: A) : List A = prepend first (iterateAfter f first);

private strict iterateAfter A (f: A -> A) (previous: A) : List A = iterate f (f previous);

-- The elements that `step` gives, from one state to the next, until it gives nothing.
--
--     let step (n: Int) : Option { item: Int; next: Int } =
--       if n == 0 then None else Some { item = n % 10; next = n / 10 } in
--     list.toArray (list.produce step 120)  --> [0; 2; 1]
produce S A (step: S -> Option { item: A; next: S }) (state: S) : List A =
  match step state with
  | Some { item; next } => prepend item (produce step next)
  | None => empty;

-- The integers from `from` up to, but not including, `to`.
--
--     list.toArray (list.range 2 5)  --> [2; 3; 4]
range (from: Int) (to: Int) : List Int =
  if from >= to then empty else prepend from (range (from + 1) to);

-- The elements of an array.
--
--     (list.fromArray [1; 2]).tail.head  --> 2
fromArray A (items: [A]) : List A =
  letrec from (index: Int) : List A =
    if index == #items then empty else prepend (items !! index) (from (index + 1))
  in
  from 0;

-- Combines the elements from the first to the last, evaluating each step before the next.
--
--     list.foldLeft (\total n -> total + n) 0 (list.range 0 101)  --> 5050
strict foldLeft A B (f: B -> A -> B) (initial: B) (items: List A) : B =
  if items.isEmpty then initial else foldLeft f (f initial items.head) items.tail;

-- Combines each element with the result for the rest, which is evaluated only if `f` needs it.
--
--     let anyOver = list.foldRight (\(n: Int) (rest: Bool) -> n > 9 || rest) false in
--     anyOver (list.iterate (\n -> n + 1) 0)  --> true
foldRight A B (f: A -> B -> B) (initial: B) (items: List A) : B =
  if items.isEmpty then initial else f items.head (foldRight f initial items.tail);

-- Calls `f` on each element in order, for its effect.
--
--     let total = ref 0 in list.forEach (\n -> total := !total + n) (list.range 1 4) >> !total
--       --> 6
pure forEach A (f: A -> ()) (items: List A) : () =
  if not items.isEmpty then (f items.head >> forEach f items.tail);

-- The elements, evaluated, as an array.
--
--     list.toArray (list.fromArray ["a"])  --> ["a"]
toArray A (items: List A) : [A] = foldLeft (\done item -> done ++ [item]) [] items;

private strict countFrom A (count: Int) (items: List A) : Int =
  if items.isEmpty then count else countFrom (count + 1) items.tail;

-- The number of elements, none of which is evaluated.
--
--     list.length (list.range 0 3)  --> 3
length A (items: List A) : Int = countFrom 0 items;

-- The first element, if there is one.
--
--     list.first (list.range 0 0)  --> ()
first A (items: List A) : Option A = if items.isEmpty then None else Some items.head;

-- The first `count` elements, or all if there are fewer.
--
--     list.toArray (list.take 9 (list.range 0 2))  --> [0; 1]
take A (count: Int) (items: List A) : List A =
  if count <= 0 || items.isEmpty then empty
  else prepend items.head (take (count - 1) items.tail);

-- All but the first `count` elements.
--
--     (list.drop 100000 (list.iterate (\n -> n + 1) 0)).head  --> 100000
drop A (count: Int) (items: List A) : List A =
  if count <= 0 || items.isEmpty then items else drop (count - 1) items.tail;

-- The element at an index, if there is one.
--
--     list.get 2 (list.range 5 9)  --> { value = 7 }
get A (index: Int) (items: List A) : Option A =
  if index < 0 then None else first (drop index items);

-- The elements before the first one that `keep` rejects.
--
--     list.toArray (list.takeWhile (\n -> n < 9) (list.iterate (\n -> 3 * n) 1))  --> [1; 3]
takeWhile A (keep: A -> Bool) (items: List A) : List A =
  if items.isEmpty || not (keep items.head) then empty
  else prepend items.head (takeWhile keep items.tail);

-- The elements from the first one that `skip` rejects.
--
--     list.toArray (list.dropWhile (\n -> n < 3) (list.range 0 5))  --> [3; 4]
dropWhile A (skip: A -> Bool) (items: List A) : List A =
  if items.isEmpty || not (skip items.head) then items else dropWhile skip items.tail;

-- The results of `f` on each element.
--
--     list.toArray (list.map (\n -> n * n) (list.range 1 4))  --> [1; 4; 9]
map A B (f: A -> B) (items: List A) : List B =
  if items.isEmpty then empty else prepend (f items.head) (map f items.tail);

-- The elements that `keep` accepts.
--
--     list.toArray (list.filter (\n -> n % 2 == 1) (list.range 0 6))  --> [1; 3; 5]
filter A (keep: A -> Bool) (items: List A) : List A =
  if items.isEmpty then items
  else if keep items.head then prepend items.head (filter keep items.tail)
  else filter keep items.tail;

-- The elements of `front`, and then those of `back`.
--
--     list.toArray (list.append (list.range 0 2) (list.range 7 9))  --> [0; 1; 7; 8]
append A (front: List A) (back: List A) : List A =
  if front.isEmpty then back else prepend front.head (append front.tail back);

-- The lists that `f` gives, joined.
--
--     list.toArray (list.flatMap (\n -> list.range 0 n) (list.range 0 4))  --> [0; 0; 1; 0; 1; 2]
flatMap A B (f: A -> List B) (items: List A) : List B =
  if items.isEmpty then empty
  else
    let inner = f items.head in
    if inner.isEmpty then flatMap f items.tail
    else append inner (flatMap f items.tail);

-- The results of `f` on elements at the same index, as far as the shorter list goes.
--
--     letrec fibs : list.List Int =
--       list.prepend 0 (list.prepend 1 (list.zipWith (\a b -> a + b) fibs fibs.tail)) in
--     list.toArray (list.take 7 fibs)  --> [0; 1; 1; 2; 3; 5; 8]
zipWith A B C (f: A -> B -> C) (left: List A) (right: List B) : List C =
  if left.isEmpty || right.isEmpty then empty
  else prepend (f left.head right.head) (zipWith f left.tail right.tail);

-- The elements of a finite list in the opposite order.
--
--     list.toArray (list.reverse (list.range 0 3))  --> [2; 1; 0]
reverse A (items: List A) : List A = foldLeft (\done item -> prepend item done) empty items;

-- The first element that `test` accepts.
--
--     list.find (\n -> n * n > 50) (list.iterate (\n -> n + 1) 0)  --> { value = 8 }
find A (test: A -> Bool) (items: List A) : Option A = first (filter test items);

-- Whether `test` accepts some element. It stops at the first that it does.
--
--     list.any (\n -> n > 2) (list.range 0 3)  --> false
any A (test: A -> Bool) (items: List A) : Bool = not (filter test items).isEmpty;

-- Whether `test` accepts every element. It stops at the first that it does not.
--
--     list.all (\n -> n < 3) (list.range 0 3)  --> true
all A (test: A -> Bool) (items: List A) : Bool = (dropWhile test items).isEmpty;
