let rounds = 60
let size = 20000

type tree = Leaf | Node of tree * int * tree

let rec insert (key : int) = function
  | Leaf -> Node (Leaf, key, Leaf)
  | Node (left, own, right) as t ->
    if key < own then Node (insert key left, own, right)
    else if key > own then Node (left, own, insert key right)
    else t

let rec fill n seed t =
  if n = 0 then t else fill (n - 1) (seed * 48271 mod 2147483647) (insert (seed mod 100000) t)

let rec depths t depth =
  match t with
  | Leaf -> 0
  | Node (left, _, right) -> depth + depths left (depth + 1) + depths right (depth + 1)

let () =
  let total = ref 0 in
  for round = 1 to rounds do
    total := !total + depths (fill size round Leaf) 1
  done;
  Printf.printf "%d\n" !total
