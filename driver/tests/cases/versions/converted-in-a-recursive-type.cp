--> [12; 13; 110]
-- A function that the runtime has converted is not one of those that the optimiser can list.
zero = ref 0;
k = !zero;
type R = { b : Int };
interface Wide { a : Int; step : Int -> { b : Int; z : Bool; next : Wide } };
interface Node { a : Int; step : Int -> { b : Int; next : Node } };
type Out = { b : Int; next : Node };
wide (n : Int) : Wide = { a = n; step (i : Int) = { b = 100 + n + i; z = true; next = wide (n + 1) } };
two (i : Int) : Out = { b = i + 2; next = undefined };
three (i : Int) : Out = { b = i + 3; next = undefined };
ws = ref [wide k];
ns = ref (!ws : [Node]);
all = ref [two; three; (!ns !! k).step];
use (f : Int -> Out) : Int = letrec o : { a : Int; c : Int } = (let r = f 10 in if r.b > 0 then { a = r.b; c = o.a } else { a = 0; c = o.a }) in o.c;
[use (!all !! k); use (!all !! (k+1)); use (!all !! (k+2))]
