--> 20430760
-- Stresses persistent updates by inserting random keys into binary search trees and measuring them.

rounds = 60;
size = 20000;

interface Tree { isLeaf : Bool; key : Int; left : Tree; right : Tree };

leaf : Tree = { isLeaf = true; key = 0; left = undefined; right = undefined };
node (left : Tree) (key : Int) (right : Tree) : Tree = { isLeaf = false; key = key; left = left; right = right };

insert (key : Int) (t : Tree) : Tree =
  if t.isLeaf then node leaf key leaf
  else if key < t.key then node (insert key t.left) t.key t.right
  else if key > t.key then node t.left t.key (insert key t.right)
  else t;

fill (n : Int) (seed : Int) (t : Tree) : Tree =
  if n == 0 then t else fill (n - 1) (seed * 48271 % 2147483647) (insert (seed % 100000) t);

depths (t : Tree) (depth : Int) : Int =
  if t.isLeaf then 0 else depth + depths t.left (depth + 1) + depths t.right (depth + 1);

total (round : Int) : Int = if round == 0 then 0 else depths (fill size round leaf) 1 + total (round - 1);

total rounds
