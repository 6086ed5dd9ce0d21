module Ints = Map.Make (Int)

let count = 400000

let next seed = seed * 48271 mod 2147483647

let rec tally left seed seen =
  if left = 0 then seen
  else tally (left - 1) (next seed) (Ints.update (seed mod 20000) (function Some n -> Some (n + 1) | None -> Some 1) seen)

let rec hits left seed seen total =
  if left = 0 then total
  else
    let found = match Ints.find_opt (seed mod 40000) seen with Some n -> n | None -> 0 in
    hits (left - 1) (next seed) seen (total + found)

let words : (string, int ref) Hashtbl.t = Hashtbl.create 16

let rec note left seed =
  if left > 0 then begin
    let word = "word" ^ string_of_int (seed mod 30000) in
    (match Hashtbl.find_opt words word with Some n -> incr n | None -> Hashtbl.add words word (ref 1));
    note (left - 1) (next seed)
  end

let () =
  note (2 * count) 3;
  Printf.printf "%d\n" (hits count 2 (tally count 1 Ints.empty) 0 + Hashtbl.fold (fun _ n total -> total + !n * !n) words 0)
