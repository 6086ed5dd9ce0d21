--> "if 0 < 4 then 8 else 12 = 8"
-- A family of two sorts is transformed, with an interface for each.
type Sig<E><B> = { Lit : Int -> E; If : B -> E -> E -> E; Less : E -> E -> B };

doubling E B = trait [self : Sig<E><B>] implements Sig<{ twice : E }><{ twice : B }> => {
  (Lit n).twice = Lit (2 * n);
  (If c a b).twice = If c.twice a.twice b.twice;
  (Less a b).twice = Less a.twice b.twice;
};
values = trait implements Sig<{ value : Int }><{ holds : Bool }> => {
  (Lit n).value = n;
  (If c a b).value = if c.holds then a.value else b.value;
  (Less a b).holds = a.value < b.value;
};
texts = trait implements Sig<{ text : String }><{ text : String }> => {
  (Lit n).text = toString n;
  (If c a b).text = "if " ++ c.text ++ " then " ++ a.text ++ " else " ++ b.text;
  (Less a b).text = a.text ++ " < " ++ b.text;
};

interface Test { twice : Test; holds : Bool; text : String };
interface Term { twice : Term; value : Int; text : String };

open new doubling @Term @Test , values , texts in
let term = (If (Less (Lit 0) (Lit 1)) (Lit 2) (Lit 3)).twice.twice in
term.text ++ " = " ++ toString term.value
