let rounds = 16
let depth = 17

type expr = Leaf of int | Variable of int | Sum of expr * expr | Product of expr * expr

let rec make n v =
  if n = 0 then (if v = 0 then Variable 1 else Leaf v)
  else if n = 2 then Product (make 1 (v + 1), make 1 (Int.max (v - 1) 0))
  else Sum (make (n - 1) (v + 1), make (n - 1) (Int.max (v - 1) 0))

let rec append a b = match a with Sum (x, y) -> Sum (x, append y b) | _ -> Sum (a, b)

let rec reassociate = function
  | Sum (a, b) -> append (reassociate a) (reassociate b)
  | Product (a, b) -> Product (reassociate a, reassociate b)
  | e -> e

let rec simplify = function
  | Sum (a, b) -> (match simplify a, simplify b with Leaf x, Leaf y -> Leaf (x + y) | a, b -> Sum (a, b))
  | Product (a, b) -> (match simplify a, simplify b with Leaf x, Leaf y -> Leaf (x * y) | a, b -> Product (a, b))
  | e -> e

let rec eval = function
  | Leaf n -> n
  | Variable _ -> 0
  | Sum (a, b) -> eval a + eval b
  | Product (a, b) -> eval a * eval b

let rec total round =
  if round = 0 then 0
  else let e = make depth round in eval e + eval (simplify (reassociate e)) + total (round - 1)

let () = Printf.printf "%d\n" (total rounds)
