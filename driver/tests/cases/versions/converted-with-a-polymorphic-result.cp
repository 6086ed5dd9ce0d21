--> [12; 13; 110]
-- A function that the runtime has converted is not one of those that the optimiser can list.
zero = ref 0;
k = !zero;
type S = { a : Int };
type R = { b : Int };
two (s : S) : R = { b = s.a + 2 };
three (s : S) : R = { b = s.a + 3 };
wide (s : S) : R & Bool = { b = s.a + 100 } , true;
forget A (B * Bool) (n : Int) (xs : [A -> B & Bool]) : [A -> B] = if n > 0 then forget @A @B (n - 1) xs else xs;
forgets : Ref [forall A. forall (B * Bool). Int -> [A -> B & Bool] -> [A -> B]] = ref [forget];
all = ref ([two; three] ++ (!forgets !! k) @S @R k [wide]);
use (f : S -> R) : Int = letrec o : { a : Int; c : Int } = (let r = f { a = 10 } in if r.b > 0 then { a = r.b; c = o.a } else { a = 0; c = o.a }) in o.c;
[use (!all !! k); use (!all !! (k+1)); use (!all !! (k+2))]
