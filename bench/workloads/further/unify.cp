--> 134646 928083
-- Infers the types of random lambda terms by unification with mutable type variables, and counts the clashes.

rounds : Int = 16000;
depth : Int = 9;

seed : Ref Int = ref 42;
random (bound : Int) : Int = seed := (!seed * 1103515245 + 12345) % 2147483648 >> !seed / 65536 % bound;

type Term =
  | Num Int | Var Int | Lam Term | App Term Term | Let Term Term | Pair Term Term | First Term | If Term Term Term;
type Type = | TInt | TFun Type Type | TPair Type Type | TVar (Ref State);
type State = | Unbound | Link Type;
type Env = | Empty | Bind Type Env;

generate (depth : Int) (scope : Int) : Term =
  if depth == 0 then (if scope == 0 || random 4 == 0 then Num (random 100) else Var (random scope))
  else
    let d = depth - 1 in
    match random 8 with
    | 0 | 1 => Lam (generate d (scope + 1))
    | 2 | 3 => App (generate d scope) (generate d scope)
    | 4 => Let (generate d scope) (generate d (scope + 1))
    | 5 => Pair (generate d scope) (generate d scope)
    | 6 => First (generate d scope)
    | _ => If (generate d scope) (generate d scope) (generate d scope);

fresh () : Type = TVar (ref (Unbound : State));

resolve (t : Type) : Type =
  match t with
  | TVar cell => (
    match !cell with
    | Link next => let end = resolve next in cell := Link end >> end
    | Unbound => t
  )
  | _ => t;

occurs (cell : Ref State) (t : Type) : Bool =
  match resolve t with
  | TInt => false
  | TVar other => cell == other
  | TFun a b | TPair a b => occurs cell a || occurs cell b;

unify (a : Type) (b : Type) : Bool =
  match (resolve a; resolve b) with
  | (TInt; TInt) => true
  | (TVar x; TVar y) if x == y => true
  | (TVar cell; t) | (t; TVar cell) => if occurs cell t then false else cell := Link t >> true
  | (TFun a1 a2; TFun b1 b2) | (TPair a1 a2; TPair b1 b2) => unify a1 b1 && unify a2 b2
  | _ => false;

clashes : Ref Int = ref 0;
expect (a : Type) (b : Type) : () = if not (unify a b) then clashes := !clashes + 1;

lookup (index : Int) (env : Env) : Type =
  match env with
  | Empty => error "unbound variable"
  | Bind t rest => if index == 0 then t else lookup (index - 1) rest;

infer (env : Env) (term : Term) : Type =
  match term with
  | Num _ => TInt
  | Var index => lookup index env
  | Lam body => let param = fresh () in TFun param (infer (Bind param env) body)
  | App f x =>
    let function = infer env f in
    let argument = infer env x in
    let result = fresh () in
    expect function (TFun argument result) >> result
  | Let value body => infer (Bind (infer env value) env) body
  | Pair a b => TPair (infer env a) (infer env b)
  | First pair => let first = fresh () in expect (infer env pair) (TPair first (fresh ())) >> first
  | If test yes no =>
    expect (infer env test) TInt >>
    let t = infer env yes in
    expect t (infer env no) >> t;

size (t : Type) : Int =
  match resolve t with
  | TInt | TVar _ => 1
  | TFun a b | TPair a b => 1 + size a + size b;

total : Ref Int = ref 0;

for 0 rounds (\_ -> total := !total + size (infer Empty (generate depth 0))) >> "\(!total) \(!clashes)"
