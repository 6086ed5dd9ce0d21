--> 1078224801
-- Generates JSON texts, parses each by recursive descent, and folds the value into a checksum.

import std.array;
import std.char;
import std.string;
import std.utf8;

rounds : Int = 75;
depth : Int = 8;

type Json = | Null | Boolean Bool | Number Int | Text String | Array [Json] | Object [(String; Json)];

words : [String] = ["id"; "name"; "tags"; "children"; "say \\\"hi\\\""; "two\\nlines"; "position"];
next (seed : Int) : Int = (seed * 1103515245 + 12345) % 2147483648;
word (n : Int) : String = "\"\(words !! (n % #words))\"";

generate (depth : Int) (seed : Int) : String =
  let pick = seed / 65536 in
  if depth == 0 then
    match pick % 6 with
    | 0 => "null"
    | 1 => if pick % 4 == 1 then "true" else "false"
    | 2 | 3 => toString (pick - 10000)
    | _ => word pick
  else
    let child (i : Int) = generate (depth - 1) (next (seed + 7919 * i)) in
    let count = 2 + pick / 2 % 3 in
    if pick % 2 == 0 then "[" ++ string.join ", " (array.generate child count) ++ "]"
    else "{" ++ string.join ", " (array.generate (\i -> word (pick + i) ++ ": " ++ child i) count) ++ "}";

quote : Int = char.code "\"";
backslash : Int = char.code "\\";

strict parse (text : String) : Json =
  let peek (at : Int) = utf8.byteAt at text in
  let is (symbol : String) (at : Int) = peek at == char.code symbol in
  let fail (at : Int) = error "bad JSON at \(at)" in
  letrec skip (at : Int) : Int = if is " " at || is "\n" at then skip (at + 1) else at in
  let expect (symbol : String) (at : Int) : Int = if is symbol at then at + 1 else fail at in
  letrec digits (n : Int) (at : Int) : (Int; Int) =
    if char.isDigit (peek at) then digits (n * 10 + peek at - 48) (at + 1) else (n; at)
  in
  letrec characters (done : String) (from : Int) (at : Int) : (String; Int) =
    let c = peek at in
    if c == quote then (done ++ utf8.slice from at text; at + 1)
    else if c == backslash then
      let escaped = if is "n" (at + 1) then "\n" else char.text (peek (at + 1)) in
      characters (done ++ utf8.slice from at text ++ escaped) (at + 2) (at + 2)
    else if c < 0 then fail at
    else characters done from (at + 1)
  in
  let quoted (at : Int) = let start = expect "\"" at in characters "" start start in
  let sequence A (item : Int -> (A; Int)) (close : String) (start : Int) : ([A]; Int) =
    letrec go (items : [A]) (at : Int) : ([A]; Int) =
      let (x; after) = item at in
      let end = skip after in
      if is "," end then go (items ++ [x]) (end + 1) else (items ++ [x]; expect close end)
    in
    let at = skip start in
    if is close at then ([]; at + 1) else go [] at
  in
  letrec value (start : Int) : (Json; Int) =
    let member (at : Int) : ((String; Json); Int) =
      let (key; after) = quoted (skip at) in
      let (v; end) = value (expect ":" (skip after)) in
      ((key; v); end)
    in
    let at = skip start in
    if is "{" at then let (members; end) = sequence member "}" (at + 1) in (Object members; end)
    else if is "[" at then let (items; end) = sequence value "]" (at + 1) in (Array items; end)
    else if is "\"" at then let (s; end) = quoted at in (Text s; end)
    else if is "-" at then let (n; end) = digits 0 (at + 1) in (Number (-n); end)
    else if char.isDigit (peek at) then let (n; end) = digits 0 at in (Number n; end)
    else if utf8.matchesAt "null" at text then (Null; at + 4)
    else if utf8.matchesAt "true" at text then (Boolean true; at + 4)
    else if utf8.matchesAt "false" at text then (Boolean false; at + 5)
    else fail at
  in
  let (result; end) = value 0 in
  if skip end == utf8.size text then result else fail end;

weigh (json : Json) : Int =
  match json with
  | Null => 1
  | Boolean b => if b then 2 else 3
  | Number n => n
  | Text s => string.length s
  | Array items => array.foldLeft (\sum item -> sum + weigh item) 5 items
  | Object members => array.foldLeft (\sum (key; item) -> sum + string.length key + weigh item) 7 members;

array.sum (array.generate (\i -> weigh (parse (generate depth (next i)))) rounds)
