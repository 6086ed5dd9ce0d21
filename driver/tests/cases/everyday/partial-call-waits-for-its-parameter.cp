--> ([Node Leaf 1]; Node (Node Leaf 1) 2; [[3]]; { x = 5; y = 2 })
-- `Leaf` and `[]` do not decide a type argument that the other arguments know better.
import std.array;

type Tree A = | Leaf | Node (Tree A) A;
push A (items: [A]) (item: A) : [A] = items ++ [item];
x = 5;

(
  array.map (Node Leaf) [1];
  [1; 2] |> array.foldLeft Node Leaf;
  array.map (push []) [3];
  { { x = 1; y = 2 } with x };
)
