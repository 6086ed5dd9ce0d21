let sieve size =
  let flags = Array.make (size + 1) true and count = ref 0 in
  let rec strike k step = if k <= size then (flags.(k) <- false; strike (k + step) step) in
  for i = 2 to size do if flags.(i) then (incr count; strike (i + i) i) done;
  !count

let swap (items : int array) i j = let it = items.(i) in items.(i) <- items.(j); items.(j) <- it

let rec quicksort less items low high =
  if low < high then begin
    let pivot = items.(high) in
    let rec partition i j =
      if j = high then i
      else if less items.(j) pivot then (swap items i j; partition (i + 1) (j + 1))
      else partition i (j + 1)
    in
    let middle = partition low low in
    swap items middle high;
    quicksort less items low (middle - 1);
    quicksort less items (middle + 1) high
  end

let seed = ref 1
let random _ = seed := !seed * 48271 mod 2147483647; !seed
let rec repeat n = if n = 0 then 0 else sieve (5000 + n) + repeat (n - 1)

let () =
  let items = Array.init 600000 random in
  quicksort (fun (a : int) b -> a < b) items 0 599999;
  Printf.printf "%d\n" (items.(300000) + repeat 3000)
