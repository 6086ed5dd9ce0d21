let size = 1600
let limit = 50

let escapes cr ci =
  let zr = ref 0.0 and zi = ref 0.0 and n = ref 0 in
  while !zr *. !zr +. !zi *. !zi <= 4.0 && !n < limit do
    let r = !zr *. !zr -. !zi *. !zi +. cr in
    zi := 2.0 *. !zr *. !zi +. ci; zr := r; incr n
  done;
  !zr *. !zr +. !zi *. !zi > 4.0

let coordinate pixel offset = 2.0 *. float pixel /. float size -. offset

let mix sum byte = ((sum lsl 5) lxor (sum asr 27) lxor byte) land 0xFFFFFFFF

let row sum y =
  let ci = coordinate y 1.0 in
  let rec go x byte sum =
    if x = size then sum
    else
      let bits = (byte lsl 1) lor (if escapes (coordinate x 1.5) ci then 1 else 0) in
      if x mod 8 = 7 then go (x + 1) 0 (mix sum bits) else go (x + 1) bits sum
  in
  go 0 0 sum

let () = Printf.printf "%d\n" (Array.fold_left row 0 (Array.init size Fun.id))
