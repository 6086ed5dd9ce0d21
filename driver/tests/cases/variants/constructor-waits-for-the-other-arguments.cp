--> (true; false; true; [Pair 1 "a"]; 0)
-- `Always` alone is a `Test Bot`, which fits no other `Test`, so the other arguments decide first.
import std.array;

type Test A = | Always | Where (A -> Bool) | Both (Test A) (Test A);
type Pair A B = | Pair A B;

passes A (test : Test A) (value : A) : Bool =
  match test with
  | Always => true
  | Where holds => holds value
  | Both a b => passes a value && passes b value;

count A (test : Test A) : Int = match test with | Where _ => 1 | _ => 0;

(
  passes Always 3;
  passes (Both Always (Where (\n -> n > 5))) 3;
  passes (Both (Both Always Always) Always) "a";
  array.map (Pair 1) ["a"];
  count Always;
)
