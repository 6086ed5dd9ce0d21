let rounds = 20
let depth = 9

let seed = ref 74755
let random () = seed := (!seed * 1309 + 13849) mod 65536; !seed

type tree = Leaf of int array | Branch of tree array

let rec build depth =
  if depth = 1 then Leaf (Array.make (random () mod 10 + 1) 0)
  else Branch (Array.init 4 (fun _ -> build (depth - 1)))

let rec slots = function
  | Leaf items -> Array.length items
  | Branch children -> Array.fold_left (fun sum child -> sum + slots child) (Array.length children) children

let () =
  let total = ref 0 in
  for _ = 1 to rounds do total := !total + slots (build depth) done;
  Printf.printf "%d\n" !total
