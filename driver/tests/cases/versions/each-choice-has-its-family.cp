--> [2; 3; 5; 2; 7; 3; 30; 20; 3]
-- A family whose traits are chosen at run time behaves as the chosen ones do, however they are chosen.
type Sig<E> = { Lit : Int -> E; Add : E -> E -> E };
type Eval = { eval : Int };
type Scaled = { scaled : Eval };

evaluate (unit : Int) = trait implements Sig<Eval> => {
  (Lit n).eval = unit * n;
  (Add a b).eval = a.eval + b.eval;
};
times E (k : Int) = trait [self : Sig<E>] implements Sig<{ scaled : E }> => {
  (Lit n).scaled = Lit (k * n);
  (Add a b).scaled = Add a.scaled b.scaled;
};
one (family : Sig<Eval & Scaled>) : Int = (new family.Add (new family.Lit 1) (new family.Lit 0)).scaled.eval;

zero = ref 0;
k = !zero;

byTest = new evaluate 1 , (if k == 0 then times @Eval 2 else times @Eval 3);
all = [times @Eval 2; times @Eval 3; times @Eval 3];
byIndex = new evaluate 1 , (all !! (k + 2));
option (n : Int) : Option Int = if n > 9 then option (n - 9) else if n == 0 then Some 5 else None;
byMatch = new evaluate 1 , (match option k with | Some factor => times @Eval factor | None => times @Eval 2);
chosen = if k > 0 then undefined else if k == 0 then times @Eval 2 else times @Eval 3;
byName = new evaluate 1 , chosen;
pick E (n : Int) = if n == 0 then times @E 2 else times @E n;
byCall = new evaluate 1 , pick @Eval (k + 7);
make (small : Bool) (plain : Bool) =
  new (if plain then evaluate 1 else evaluate 10) , (if small then times @Eval 2 else times @Eval 3);

[
  one byTest; one byIndex; one byMatch; one byName; one byCall;
  one (make (k > 0) (k == 0)); one (make (k > 0) (k > 0)); one (make (k == 0) (k > 0));
  one (new evaluate 1 , (if k == 0 then times @Eval 3 else undefined));
]
