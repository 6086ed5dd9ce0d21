--> 16185216
-- The differentiation workload, with variants and patterns in strict code.

rounds = 3;
order = 9;

type Expr = | Val Int | Var String | Add Expr Expr | Mul Expr Expr | Pow Expr Expr | Ln Expr;

strict add (a : Expr) (b : Expr) : Expr =
  match (a; b) with
  | (Val n; Val m) => Val (n + m)
  | (Val 0; f) | (f; Val 0) => f
  | (f; Val _) => add b f
  | (Val n; Add (Val m) f) => add (Val (n + m)) f
  | (f; Add (Val _ as n) g) => add n (add f g)
  | (Add f g; h) => add f (add g h)
  | (f; g) => Add f g;

strict mul (a : Expr) (b : Expr) : Expr =
  match (a; b) with
  | (Val n; Val m) => Val (n * m)
  | (Val 0; _) => a
  | (_; Val 0) => b
  | (Val 1; f) | (f; Val 1) => f
  | (f; Val _) => mul b f
  | (Val n; Mul (Val m) f) => mul (Val (n * m)) f
  | (f; Mul (Val _ as n) g) => mul n (mul f g)
  | (Mul f g; h) => mul f (mul g h)
  | (f; g) => Mul f g;

strict pow (a : Expr) (b : Expr) : Expr = match b with | Val 0 => Val 1 | Val 1 => a | _ => Pow a b;
strict ln (a : Expr) : Expr = match a with | Val 1 => Val 0 | f => Ln f;

strict derive (name : String) (e : Expr) : Expr =
  match e with
  | Val _ => Val 0
  | Var v => if v == name then Val 1 else Val 0
  | Add f g => add (derive name f) (derive name g)
  | Mul f g => add (mul f (derive name g)) (mul g (derive name f))
  | Pow f g => mul e (add (mul (mul g (derive name f)) (pow f (Val (-1)))) (mul (ln f) (derive name g)))
  | Ln f => mul (derive name f) (pow f (Val (-1)));

strict count (e : Expr) : Int =
  match e with
  | Val _ | Var _ => 1
  | Add f g | Mul f g | Pow f g => count f + count g
  | Ln f => count f;

strict nest (n : Int) (e : Expr) : Int = if n == 0 then 0 else let d = derive "x" e in count d + nest (n - 1) d;

strict total (round : Int) : Int =
  if round == 0 then 0 else nest order (mul (Val round) (pow (Var "x") (Var "x"))) + total (round - 1);

total rounds
