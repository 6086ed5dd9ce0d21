--> "3 (1+2) 6"
-- The patterns for one constructor merge, and their objects are folded together.
interface Term { value : Int; shown : String };
interface Doubles { twice : Int };
type Sig<E> = { Num : Int -> E; Plus : E -> E -> E };

terms = trait implements Sig<Term> => {
  (Num n).value = n;
  (Num n).shown = toString n;
  (Plus l r).value = l.value + r.value;
  (Plus l r).shown = "(" ++ l.shown ++ "+" ++ r.shown ++ ")";
};
doubles = trait implements Sig<Term => Doubles & { leaf : Bool }> => {
  [node].twice = 2 * node.value;
  (Num _).leaf = true;
  _.leaf = false;
};
sum = open new terms , doubles in Plus (Num 1) (Num 2);

toString sum.value ++ " " ++ sum.shown ++ " " ++ toString sum.twice
