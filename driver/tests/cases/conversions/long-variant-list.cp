--> [200000; 200000]
-- A cast of a list of variants takes constant time, and such casts compose. It is long on purpose.
type List A = | Nil | Cons A (List A);
type Row = { id : Int; a : Int };

strict build (n : Int) (xs : List Row) : List Row = if n == 0 then xs else build (n - 1) (Cons { id = n; a = 1 } xs);
rest R (xs : List (R & { id : Int })) : List (R & { id : Int }) = match xs with | Nil => xs | Cons _ more => more;
first (xs : List { a : Int }) : Int = match xs with | Nil => 0 | Cons x _ => x.a;
strict walk (n : Int) (xs : List Row) : Int = if first xs == 0 then n else walk (n + 1) (rest @{ a : Int } xs);
strict peek (n : Int) (sum : Int) (xs : List Row) : Int = if n == 0 then sum else peek (n - 1) (sum + first xs) xs;

let rows = build 200000 Nil in [walk 0 rows; peek 200000 0 rows]
