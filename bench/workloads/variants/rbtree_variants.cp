--> 100000
-- The red-black tree workload, with variants and patterns in strict code.

size = 1000000;

type Colour = | Red | Black;
type Tree = | Leaf | Node Colour Tree Int Bool Tree;

strict balanceLeft (l : Tree) (key : Int) (value : Bool) (r : Tree) : Tree =
  match l with
  | Node Red (Node Red a kx vx b) ky vy c | Node Red a kx vx (Node Red b ky vy c) =>
    Node Red (Node Black a kx vx b) ky vy (Node Black c key value r)
  | _ => Node Black l key value r;

strict balanceRight (l : Tree) (key : Int) (value : Bool) (r : Tree) : Tree =
  match r with
  | Node Red b kx vx (Node Red c ky vy d) | Node Red (Node Red b kx vx c) ky vy d =>
    Node Red (Node Black l key value b) kx vx (Node Black c ky vy d)
  | _ => Node Black l key value r;

strict into (key : Int) (value : Bool) (t : Tree) : Tree =
  match t with
  | Leaf => Node Red Leaf key value Leaf
  | Node colour l k v r =>
    if key < k then (if colour == Red then Node Red (into key value l) k v r else balanceLeft (into key value l) k v r)
    else if key > k then
      (if colour == Red then Node Red l k v (into key value r) else balanceRight l k v (into key value r))
    else Node colour l key value r;

strict insert (key : Int) (value : Bool) (t : Tree) : Tree =
  match into key value t with | Node _ l k v r => Node Black l k v r | Leaf => Leaf;

strict foldTree A (f : Int -> Bool -> A -> A) (t : Tree) (state : A) : A =
  match t with | Leaf => state | Node _ l k v r => foldTree @A f r (f k v (foldTree @A f l state));

strict fill (n : Int) (t : Tree) : Tree = if n == 0 then t else fill (n - 1) (insert n (n % 10 == 0) t);

foldTree @Int (\key value total -> if value then total + 1 else total) (fill size Leaf) 0
