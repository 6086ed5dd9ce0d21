let made seed length = String.init length (fun i -> Char.chr (97 + (i * i * seed + i / 3) mod 1009 mod 4))

let checksum text =
  let rec bits left sum =
    if left = 0 then sum else bits (left - 1) (if sum land 1 = 1 then (sum asr 1) lxor 0xEDB88320 else sum asr 1) in
  let rec from at sum = if at = String.length text then sum else from (at + 1) (bits 8 (sum lxor Char.code text.[at])) in
  from 0 0xFFFFFFFF

let distance a b =
  let row = Array.init (String.length b + 1) Fun.id in
  for i = 0 to String.length a - 1 do
    let diagonal = ref row.(0) in
    row.(0) <- i + 1;
    for j = 0 to String.length b - 1 do
      let above = row.(j + 1) in
      let changed = !diagonal + if a.[i] = b.[j] then 0 else 1 in
      row.(j + 1) <- Int.min changed (1 + Int.min above row.(j));
      diagonal := above
    done
  done;
  row.(String.length b)

let () =
  let each n = distance (made (n + 1) 1500) (made (n + 2) 1500) + checksum (made n 100000) in
  Printf.printf "%d\n" (Array.fold_left ( + ) 0 (Array.init 16 each))
