--> ([0; 1; 4]; ["one"; "2"; "s"]; "s"; [5; 0; -1; 9]; ["Up"; "zero"; "4"]; ["ok"; "e"]; 3)
-- A pattern takes the part of a merge, or the alternatives of a union, that have its form.
type List A = | Nil | Cons A (List A);
type Direction = | Up | Down;
type Length = | Metres Int;
type Own = | Some Int | Other;
type Either = { a : Int; x : Int } | { b : Int; x : String };

merged (m : Direction & Length & { speed : Int }) =
  match m with | Up => 0 | Metres 0 => 1 | { speed } => speed;
field (v : Either) = match v with | { x = 1 } => "one" | { x } => toString x;
shared (v : Either) = let { x } = v in x;
mixed (v : List Int | () | Int) = match v with | Cons x _ => x | Nil => 0 | None => -1 | (n : Int) => n;
typed (v : Direction | Int) = match v with | (d : Direction) => toString d | 0 => "zero" | n => toString n;
outcome (r : Result Top String) = match r with | (_ : Ok Top) => "ok" | Err e => e;

(
  [merged (Up , Metres 0 , { speed = 4 }); merged (Down , Metres 0 , { speed = 4 }); merged (Down , Metres 3 , { speed = 4 })];
  [field { a = 0; x = 1 }; field { a = 0; x = 2 }; field { b = 0; x = "s" }];
  shared { b = 0; x = "s" };
  [mixed (Cons 5 Nil); mixed Nil; mixed (); mixed 9];
  [typed Up; typed 0; typed 4];
  [outcome (Ok 1); outcome (Err "e")];
  match Some 3 with | Some n => n | Other => 0;
)
