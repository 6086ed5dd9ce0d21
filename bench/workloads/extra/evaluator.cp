--> 18021635
-- Stresses an interpreter whose program is only known at run time, with loops that thread a value through their environment.

rounds = 40;
modulus = 1000003;

type Env = { env : Int -> Int };
type Eval Ctx = { eval : Ctx -> Int };

bind (name : Int) (value : Int) (env : Int -> Int) =
  \(wanted : Int) -> if wanted == name then value else env wanted;

type ArithSig<Exp> = { Lit : Int -> Exp; Add : Exp -> Exp -> Exp; Mul : Exp -> Exp -> Exp };
arithmetic Ctx = trait implements ArithSig<Eval Ctx> => {
  (Lit   n).eval ctx = n;
  (Add a b).eval ctx = (a.eval ctx + b.eval ctx) % modulus;
  (Mul a b).eval ctx = a.eval ctx * b.eval ctx % modulus;
};

type LoopSig<Exp> = { Var : Int -> Exp; Repeat : Int -> Int -> Exp -> Exp -> Exp };
loops (Ctx * Env) = trait implements LoopSig<Eval (Env & Ctx)> => {
  (Var x).eval ctx = ctx.env x;
  (Repeat count x start body).eval ctx =
    letrec loop (n : Int) (value : Int) : Int =
      if n == count then value else loop (n + 1) (body.eval { ctx with env = bind x value ctx.env })
    in loop 0 (start.eval ctx);
};

generator Exp = trait [self : ArithSig<Exp> & LoopSig<Exp>] => {
  nest = open self in
    letrec go (depth : Int) (seed : Int) : Exp =
      if depth == 0 then Add (Mul (Var 1) (Lit seed)) (Var 2)
      else Repeat 40 depth (Add (Var (depth + 1)) (Lit seed)) (go (depth - 1) (seed * 7 % 101))
    in go;
};

type Context = Env & { limit : Int };
language = new generator @(Eval Context) , arithmetic @Context , loops @{ limit : Int };

total (round : Int) : Int =
  if round == 0 then 0
  else (language.nest 3 round).eval { limit = 0; env (name : Int) = name } + total (round - 1);

total rounds
