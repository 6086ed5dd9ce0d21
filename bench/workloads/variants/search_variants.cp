--> 20430760
-- The search tree workload, with variants and patterns in strict code.

rounds = 60;
size = 20000;

type Tree = | Leaf | Node Tree Int Tree;

strict insert (key : Int) (t : Tree) : Tree =
  match t with
  | Leaf => Node Leaf key Leaf
  | Node left own right =>
    if key < own then Node (insert key left) own right else if key > own then Node left own (insert key right) else t;

strict fill (n : Int) (seed : Int) (t : Tree) : Tree =
  if n == 0 then t else fill (n - 1) (seed * 48271 % 2147483647) (insert (seed % 100000) t);

strict depths (t : Tree) (depth : Int) : Int =
  match t with | Leaf => 0 | Node left _ right => depth + depths left (depth + 1) + depths right (depth + 1);

strict total (round : Int) : Int = if round == 0 then 0 else depths (fill size round Leaf) 1 + total (round - 1);

total rounds
