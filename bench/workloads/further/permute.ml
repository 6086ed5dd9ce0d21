let rounds = 5
let size = 10

type permuter = { items : int array; mutable count : int; mutable checksum : int }

let permuter size = { items = Array.init size Fun.id; count = 0; checksum = 0 }

let swap p i j =
  let item = p.items.(i) in
  p.items.(i) <- p.items.(j); p.items.(j) <- item

let rec permute p n =
  if n <= 1 then (p.count <- p.count + 1; p.checksum <- (p.checksum * 31 + p.items.(0)) mod 1000003)
  else for i = 0 to n - 1 do swap p i (n - 1); permute p (n - 1); swap p i (n - 1) done

let () =
  let count = ref 0 and checksum = ref 0 in
  for _ = 1 to rounds do
    let p = permuter size in
    permute p size; count := !count + p.count; checksum := !checksum + p.checksum
  done;
  Printf.printf "%d %d\n" !count !checksum
