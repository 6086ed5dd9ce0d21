let rounds = 40
let modulus = 1000003

type exp = Lit of int | Add of exp * exp | Mul of exp * exp | Var of int | Repeat of int * int * exp * exp

let rec lookup (wanted : int) = function
  | [] -> wanted
  | (name, value) :: env -> if wanted = name then value else lookup wanted env

let rec eval env = function
  | Lit n -> n
  | Add (a, b) -> (eval env a + eval env b) mod modulus
  | Mul (a, b) -> eval env a * eval env b mod modulus
  | Var x -> lookup x env
  | Repeat (count, x, start, body) ->
    let rec loop n value = if n = count then value else loop (n + 1) (eval ((x, value) :: env) body) in
    loop 0 (eval env start)

let rec nest depth seed =
  if depth = 0 then Add (Mul (Var 1, Lit seed), Var 2)
  else Repeat (40, depth, Add (Var (depth + 1), Lit seed), nest (depth - 1) (seed * 7 mod 101))

let () =
  let total = ref 0 in
  for round = 1 to rounds do
    total := !total + eval [] (nest 3 round)
  done;
  Printf.printf "%d\n" !total
