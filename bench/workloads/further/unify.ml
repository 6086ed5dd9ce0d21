let rounds = 16000
let depth = 9

let seed = ref 42
let random bound = seed := (!seed * 1103515245 + 12345) mod 2147483648; !seed / 65536 mod bound

type term =
  | Num of int | Var of int | Lam of term | App of term * term | Let of term * term
  | Pair of term * term | First of term | If of term * term * term
type ty = TInt | TFun of ty * ty | TPair of ty * ty | TVar of state ref
and state = Unbound | Link of ty

let rec generate depth scope =
  if depth = 0 then (if scope = 0 || random 4 = 0 then Num (random 100) else Var (random scope))
  else
    let d = depth - 1 in
    match random 8 with
    | 0 | 1 -> Lam (generate d (scope + 1))
    | 2 | 3 -> let f = generate d scope in App (f, generate d scope)
    | 4 -> let value = generate d scope in Let (value, generate d (scope + 1))
    | 5 -> let a = generate d scope in Pair (a, generate d scope)
    | 6 -> First (generate d scope)
    | _ -> let test = generate d scope in let yes = generate d scope in If (test, yes, generate d scope)

let fresh () = TVar (ref Unbound)

let rec resolve = function
  | TVar ({ contents = Link next } as cell) -> let last = resolve next in cell := Link last; last
  | t -> t

let rec occurs cell t =
  match resolve t with
  | TInt -> false
  | TVar other -> cell == other
  | TFun (a, b) | TPair (a, b) -> occurs cell a || occurs cell b

let rec unify a b =
  match resolve a, resolve b with
  | TInt, TInt -> true
  | TVar x, TVar y when x == y -> true
  | TVar cell, t | t, TVar cell -> if occurs cell t then false else (cell := Link t; true)
  | TFun (a1, a2), TFun (b1, b2) | TPair (a1, a2), TPair (b1, b2) -> unify a1 b1 && unify a2 b2
  | _ -> false

let clashes = ref 0
let expect a b = if not (unify a b) then incr clashes

let rec infer env = function
  | Num _ -> TInt
  | Var index -> List.nth env index
  | Lam body -> let param = fresh () in TFun (param, infer (param :: env) body)
  | App (f, x) ->
    let func = infer env f in
    let argument = infer env x in
    let result = fresh () in
    expect func (TFun (argument, result)); result
  | Let (value, body) -> infer (infer env value :: env) body
  | Pair (a, b) -> let first = infer env a in TPair (first, infer env b)
  | First pair -> let first = fresh () in expect (infer env pair) (TPair (first, fresh ())); first
  | If (test, yes, no) ->
    expect (infer env test) TInt;
    let t = infer env yes in
    expect t (infer env no); t

let rec size t =
  match resolve t with
  | TInt | TVar _ -> 1
  | TFun (a, b) | TPair (a, b) -> 1 + size a + size b

let () =
  let total = ref 0 in
  for _ = 1 to rounds do total := !total + size (infer [] (generate depth 0)) done;
  Printf.printf "%d %d\n" !total !clashes
