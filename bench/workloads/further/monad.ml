let return value state = (value, state)
let bind m f state = let value, state = m state in f value state
let fresh n = (n, n + 1)

let rec label depth =
  if depth = 0 then bind fresh (fun n -> return (n mod 7))
  else bind (label (depth - 1)) (fun a -> bind (label (depth - 1)) (fun b -> return ((a * 3 + b) mod 1000003)))

let rec total round = if round = 0 then 0 else fst (label 16 round) + total (round - 1)
let () = Printf.printf "%d\n" (total 200)
