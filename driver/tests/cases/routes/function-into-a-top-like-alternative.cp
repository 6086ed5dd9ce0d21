--> "(1; 1; 1; 1; 1) ab"
-- A function whose result has a top-like alternative is made up if none accepts its argument, and
-- keeps those that do.
type Loose = { b : Int -> Top } | Bool;

log = ref "";
number (_ : Int) : Int = log := !log ++ "a" >> 99;
text (_ : Int) : String = log := !log ++ "b" >> "";
constrained (X * Int) (x : X) = x , 1;
side (loose : Loose) = switch loose case Bool => 0 case { b : Int -> Top } => 1;

one = number : String -> Loose;
two = number , text : String -> Loose;
halves = number : String -> Loose & (Bool | { c : Top });
quantified = constrained : forall X. Loose;
kept = number , text : Int -> Loose;

let sides = (side (one ""); side (two ""); side (halves "" : Loose); side (quantified @Int); side (kept 0)) in
"\(sides) \(!log)"
