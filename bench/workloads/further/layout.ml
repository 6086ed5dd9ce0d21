let rounds = 300
let depth = 9
let widths = [40; 80; 120]

type doc = Text of string | Line | Cat of doc * doc | Nest of int * doc | Group of doc

let rec size = function
  | Text _ | Line -> 1
  | Cat (a, b) -> 1 + size a + size b
  | Nest (_, d) | Group d -> 1 + size d

let rec width = function
  | Text s -> String.length s
  | Line -> 1
  | Cat (a, b) -> width a + width b
  | Nest (_, d) | Group d -> width d

let rec flat out = function
  | Text s -> Buffer.add_string out s
  | Line -> Buffer.add_char out ' '
  | Cat (a, b) -> flat out a; flat out b
  | Nest (_, d) | Group d -> flat out d

let rec render out page indent column = function
  | Text s -> Buffer.add_string out s; column + String.length s
  | Line -> Buffer.add_char out '\n'; Buffer.add_string out (String.make indent ' '); indent
  | Cat (a, b) -> render out page indent (render out page indent column a) b
  | Nest (n, d) -> render out page (indent + n) column d
  | Group d ->
    let last = column + width d in
    if last <= page then (flat out d; last) else render out page indent column d

let text page doc =
  let out = Buffer.create 256 in
  ignore (render out page 0 0 doc); Buffer.contents out

let names = [| "x"; "map"; "fold"; "value"; "filter"; "compose"; "if" |]
let next seed = (seed * 1103515245 + 12345) mod 2147483648

let rec generate depth seed =
  let pick = seed / 65536 in
  let name = Text names.(pick mod Array.length names) in
  if depth = 0 then name
  else
    let left = generate (depth - 1) (next seed) in
    let right = generate (depth - 1) (next (seed + 7919)) in
    match pick mod 3 with
    | 0 -> Group (Cat (Cat (name, Text "("), Cat (Nest (2, Cat (left, Cat (Line, right))), Text ")")))
    | 1 -> Group (Cat (left, Cat (Text " +", Nest (2, Cat (Line, right)))))
    | _ -> Cat (Group (Cat (name, Nest (4, Cat (Line, left)))), Cat (Line, right))

let sum = List.fold_left ( + ) 0

let score doc = size doc + sum (List.map (fun page -> String.length (text page doc)) widths)

let () = Printf.printf "%d\n" (sum (List.init rounds (fun i -> score (generate depth (next i)))))
