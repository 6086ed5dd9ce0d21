--> [12; 13; 110]
-- A function that the runtime has converted is not one of those that the optimiser can list.
zero = ref 0;
k = !zero;
base = trait => { a = 10 };
type T = Trait<{ a : Int } => { b : Int }>;
two = trait [self : { a : Int }] => { b = self.a + 2 };
three = trait [self : { a : Int }] => { b = self.a + 3 };
wide A = trait [self : A] => { b = 110; z = true };
ws : Ref [forall A. Trait<A => { b : Int; z : Bool }>] = ref [wide];
ns = ref (!ws : [forall A. Trait<A => { b : Int }>]);
all : Ref [T] = ref [two; three; (!ns !! k) @{ a : Int }];
use (t : T) : Int = (new base , t).b;
[use (!all !! k); use (!all !! (k+1)); use (!all !! (k+2))]
