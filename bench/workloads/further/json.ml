let rounds = 75
let depth = 8

type json =
  | Null | Boolean of bool | Number of int | Text of string | Array of json list | Object of (string * json) list

let words = [| "id"; "name"; "tags"; "children"; "say \\\"hi\\\""; "two\\nlines"; "position" |]
let next seed = (seed * 1103515245 + 12345) mod 2147483648
let word n = "\"" ^ words.(n mod Array.length words) ^ "\""

let rec generate depth seed =
  let pick = seed / 65536 in
  if depth = 0 then
    match pick mod 6 with
    | 0 -> "null"
    | 1 -> if pick mod 4 = 1 then "true" else "false"
    | 2 | 3 -> string_of_int (pick - 10000)
    | _ -> word pick
  else
    let child i = generate (depth - 1) (next (seed + 7919 * i)) in
    let count = 2 + pick / 2 mod 3 in
    if pick mod 2 = 0 then "[" ^ String.concat ", " (List.init count child) ^ "]"
    else "{" ^ String.concat ", " (List.init count (fun i -> word (pick + i) ^ ": " ^ child i)) ^ "}"

let parse text =
  let size = String.length text in
  let peek at = if at < size then text.[at] else '\000' in
  let fail at = failwith (Printf.sprintf "bad JSON at %d" at) in
  let rec skip at = match peek at with ' ' | '\n' -> skip (at + 1) | _ -> at in
  let expect symbol at = if peek at = symbol then at + 1 else fail at in
  let matches word at = at + String.length word <= size && String.sub text at (String.length word) = word in
  let rec digits n at =
    match peek at with
    | '0' .. '9' as c -> digits (n * 10 + Char.code c - 48) (at + 1)
    | _ -> (n, at)
  in
  let rec characters before from at =
    match peek at with
    | '"' -> (before ^ String.sub text from (at - from), at + 1)
    | '\\' ->
      let escaped = match peek (at + 1) with 'n' -> "\n" | c -> String.make 1 c in
      characters (before ^ String.sub text from (at - from) ^ escaped) (at + 2) (at + 2)
    | '\000' -> fail at
    | _ -> characters before from (at + 1)
  in
  let quoted at = let start = expect '"' at in characters "" start start in
  let sequence item close start =
    let rec go items at =
      let x, after = item at in
      let stop = skip after in
      if peek stop = ',' then go (x :: items) (stop + 1) else (List.rev (x :: items), expect close stop)
    in
    let at = skip start in
    if peek at = close then ([], at + 1) else go [] at
  in
  let rec value start =
    let at = skip start in
    match peek at with
    | '{' -> let members, stop = sequence member '}' (at + 1) in (Object members, stop)
    | '[' -> let items, stop = sequence value ']' (at + 1) in (Array items, stop)
    | '"' -> let s, stop = quoted at in (Text s, stop)
    | '-' -> let n, stop = digits 0 (at + 1) in (Number (-n), stop)
    | '0' .. '9' -> let n, stop = digits 0 at in (Number n, stop)
    | 'n' when matches "null" at -> (Null, at + 4)
    | 't' when matches "true" at -> (Boolean true, at + 4)
    | 'f' when matches "false" at -> (Boolean false, at + 5)
    | _ -> fail at
  and member at =
    let key, after = quoted (skip at) in
    let v, stop = value (expect ':' (skip after)) in
    ((key, v), stop)
  in
  let result, stop = value 0 in
  if skip stop = size then result else fail stop

let rec weigh = function
  | Null -> 1
  | Boolean b -> if b then 2 else 3
  | Number n -> n
  | Text s -> String.length s
  | Array items -> List.fold_left (fun sum item -> sum + weigh item) 5 items
  | Object members -> List.fold_left (fun sum (key, item) -> sum + String.length key + weigh item) 7 members

let () =
  Printf.printf "%d\n" (List.fold_left ( + ) 0 (List.init rounds (fun i -> weigh (parse (generate depth (next i))))))
