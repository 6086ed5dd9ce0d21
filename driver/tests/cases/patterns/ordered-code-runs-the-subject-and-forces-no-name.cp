--> ("abcY"; 3)
-- The fields of a trait wait also in an arm that several paths share.
type Direction = | Up | Down;
type List A = | Nil | Cons A (List A);

log = ref "";
note A (text : String) (value : A) : A = log := !log ++ text >> value;
fields (a : Direction) (b : Direction) = trait =>
  match (a; b) with | (Up; Up) => { v = note "u" 1 } | _ => { v = note "d" 2 };

let _ = new fields Down Down in
let _ = Cons (note "a" 1) (note "b" Nil) in
let _ = match note "c" 3 with | _ => 1 in
let (x; y) = (lazy (note "X" 1); note "Y" 2) in
(!log; x + y)
