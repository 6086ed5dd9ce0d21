--> { mapped = ["2"; "3"]; widened = [1; 2]; composed = "8"; partial = [true]; nested = 0; greatest = 1; cell = 2; ranked = 3 }
-- Type arguments come from the arguments, lambdas last, and then from the expected type.
reduce A B (f : B -> A -> B) (start : B) (items : [A]) =
  letrec from (i : Int) (sofar : B) : B = if i == #items then sofar else from (i + 1) (f sofar (items !! i))
  in from 0 start;
map A B (f : A -> B) (items : [A]) = reduce (\(done : [B]) (x : A) -> done ++ [f x]) [] items;
compose A B C (g : B -> C) (f : A -> B) (x : A) = g (f x);
empty A (_ : ()) : [A] = [];
append A (a : [A]) (b : [A]) = a ++ b;
first A (a : A) (_ : A) = a;
read A (cell : Ref A) = !cell;
later A (_ : A) = /\B. \(y : B) -> y;
pure viaCell = read (ref 2);

{
  mapped = map (\n -> toString (n + 1)) [1; 2];
  widened = reduce (\done n -> done ++ [n]) [] [1; 2];
  composed = compose (\n -> toString n) (\n -> n * 2) 4;
  partial = map @Int (\n -> n > 0) [1];
  nested = #(append (empty ()) (map (\(s : String) -> s) (empty ())));
  greatest = first (1 , true) 2;
  cell = viaCell;
  ranked = later "s" 3;
}
