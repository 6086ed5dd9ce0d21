--> "(20+30) 50 true"
-- Patterns that override all of an interface replace the inherited folded object, and no more.
interface Term { value : Int; shown : String };
type Sig<E> = { Num : Int -> E; Plus : E -> E -> E };

terms = trait implements Sig<Term> => {
  (Num n).value = n;
  (Num n).shown = toString n;
  (Plus l r).value = l.value + r.value;
  (Plus l r).shown = "(" ++ l.shown ++ "+" ++ r.shown ++ ")";
};
leaves = trait => { (Num (n : Int)).leaf = true };
scaled = trait implements Sig<Term> inherits terms , leaves => {
  override (Num n).value = 10 * n;
  override (Num n).shown = (new super.Num n).shown ++ "0";
};

open new scaled in
let sum = Plus (Num 2) (Num 3) in
sum.shown ++ " " ++ toString sum.value ++ " " ++ toString (Num 1).leaf
