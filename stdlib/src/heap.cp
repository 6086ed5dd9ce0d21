-- Persistent priority queues, which give their least element first. A change gives a new heap,
-- which shares most of the old one and leaves it as it was. Elements are evaluated as they go in,
-- and equal ones come out in no particular order.

-- A leftist tree: no element is less than the one above it, and the rightmost path is a shortest
-- one. A node holds the length of that path, which is at most logarithmic in the size.
private type Tree A = | Leaf | Node Int (Tree A) A (Tree A);

-- A heap of `A`. Its fields are this module's own, and may change.
type Heap A = { compare: A -> A -> Int; size: Int; root: Tree A };

private rank A (tree: Tree A) : Int =
  match tree with
  | Leaf => 0
  | Node length _ _ _ => length;

private strict node A (item: A) (a: Tree A) (b: Tree A) : Tree A =
  if rank a >= rank b then Node (rank b + 1) a item b else Node (rank a + 1) b item a;

private strict meld A (compare: A -> A -> Int) (a: Tree A) (b: Tree A) : Tree A =
  match (a; b) with
  | (Leaf; other) | (other; Leaf) => other
  | (Node _ aLeft x aRight; Node _ bLeft y bRight) =>
    if compare x y <= 0 then node x aLeft (meld compare aRight b)
    else node y bLeft (meld compare a bRight);

-- The heap with no elements. `compare a b` is negative, zero or positive as `a` is before, equal to
-- or after `b`.
--
--     heap.size (heap.empty int.compare)  --> 0
empty A (compare: A -> A -> Int) : Heap A = { compare; size = 0; root = Leaf };

-- The heap of an array's elements, in linear time.
--
--     heap.peek (heap.fromArray int.compare [2; 1; 3])  --> { value = 1 }
strict fromArray A (compare: A -> A -> Int) (items: [A]) : Heap A =
  letrec tree (from: Int) (to: Int) : Tree A =
    if to == from then Leaf
    else if to == from + 1 then Node 1 Leaf (items !! from) Leaf
    else let middle = (from + to) / 2 in meld compare (tree from middle) (tree middle to)
  in
  { compare; size = #items; root = tree 0 #items };

-- The number of elements, in constant time.
--
--     heap.size (heap.fromArray int.compare [1; 1])  --> 2
size A (heap: Heap A) : Int = heap.size;

-- Whether there are no elements, in constant time.
--
--     heap.isEmpty (heap.empty int.compare)  --> true
isEmpty A (heap: Heap A) : Bool = heap.size == 0;

-- The heap with one more element, in O(log n) time.
--
--     heap.empty int.compare |> heap.push 2 |> heap.push 1 |> heap.toArray  --> [1; 2]
strict push A (item: A) (heap: Heap A) : Heap A =
  let root = meld heap.compare heap.root (Node 1 Leaf item Leaf) in
  { compare = heap.compare; size = heap.size + 1; root };

-- The least element, if there is one, in constant time.
--
--     heap.peek (heap.empty int.compare)  --> ()
peek A (heap: Heap A) : Option A =
  match heap.root with
  | Leaf => None
  | Node _ _ least _ => Some least;

-- The least element and the heap without it, if there is one, in O(log n) time.
--
--     let Some (least; rest) <- heap.pop (heap.fromArray string.compare ["b"; "a"]) in
--     Some (least; heap.size rest)  --> { value = ("a"; 1) }
strict pop A (heap: Heap A) : Option (A; Heap A) =
  match heap.root with
  | Leaf => None
  | Node _ left least right =>
    let root = meld heap.compare left right in
    Some (least; { compare = heap.compare; size = heap.size - 1; root });

-- The elements of two heaps, which must have the same comparison, in O(log n) time.
--
--     let of = heap.fromArray int.compare in heap.toArray (heap.union (of [3; 1]) (of [2; 1]))
--       --> [1; 1; 2; 3]
strict union A (left: Heap A) (right: Heap A) : Heap A =
  let root = meld left.compare left.root right.root in
  { compare = left.compare; size = left.size + right.size; root };

-- The elements in ascending order, in O(n log n) time.
--
--     heap.toArray (heap.fromArray int.compare [2; 3; 1])  --> [1; 2; 3]
strict toArray A (heap: Heap A) : [A] =
  letrec drain (rest: Heap A) (sorted: [A]) : [A] =
    match pop rest with
    | Some (least; others) => drain others (sorted ++ [least])
    | None => sorted
  in
  drain heap [];
