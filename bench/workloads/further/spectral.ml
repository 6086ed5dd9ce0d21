let size = 1200
let entry i j = 1.0 /. float ((i + j) * (i + j + 1) / 2 + i + 1)

let times f v =
  let n = Array.length v in
  Array.init n (fun i ->
    let sum = ref 0.0 in
    for j = 0 to n - 1 do sum := !sum +. f i j *. v.(j) done;
    !sum)

let both v = times (fun i j -> entry j i) (times entry v)
let dot a b = Array.fold_left ( +. ) 0.0 (Array.map2 ( *. ) a b)
let rec iterate n u = if n = 0 then u else iterate (n - 1) (both u)

let () =
  let v = iterate 19 (Array.make size 1.0) in
  let u = both v in
  Printf.printf "%.9f\n" (sqrt (dot u v /. dot v v))
