let rounds = 1000
let size = 10000

let rec range from until = if from = until then [] else from :: range (from + 1) until

let () =
  let total = ref 0 in
  for round = 1 to rounds do
    let kept = List.filter (fun n -> n mod 3 <> 0) (List.map (fun n -> n * round) (range 0 size)) in
    total := !total + List.fold_left (fun sum n -> (sum + n) mod 1000003) 0 kept
  done;
  Printf.printf "%d\n" !total
