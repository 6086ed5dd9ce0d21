--> { through = "b2c2"; variable = 2; whole = 9; both = "n1"; defaults = [1; 0; 0]; beside = [5; 6; 6]; emptied = 1; forward = 4 }
-- `override` counts through `let`, `open` and merges, and default patterns fill only the gaps.
parent = trait => { a = "a"; b = "b1"; c = "c1" };
child = trait inherits parent => let two = "2" in open { x = 0 } in { override b = "b" ++ two } , { override c = "c" ++ two };
bump (R * { n : Bot }) (p : Trait<Top => R & { n : Int }>) = trait inherits p => { override n = super.n + 1 };

type Sig<E> = { One : E; Two : Int -> E; Three : E -> E };
type Size = { size : Int };
ones = trait => { (One).size = 1 };
sizes = trait implements Sig<Size> inherits ones => { _.size = 0 };
nines = trait implements Sig<Size> inherits sizes => { override Two (_ : Int) = trait => { size = 9 } };
loose = { One = trait => { size = 5 } };
sixes = trait implements Sig<Size> => loose , { _.size = 6 };
rich = trait => { (One).size = 0; (One).name = "o"; (One).depth = 1 };
richer = trait inherits rich => { override (One).size = 2; override (One).name = "n" };
all (family : Sig<Size>) = open family in [One.size; (Two 0).size; (Three One).size];

{
  through = (new child).b ++ (new child).c;
  variable = (new bump @{ m : Int } (trait => { n = 1; m = 0 })).n;
  whole = all (new nines) !! 1;
  both = open new richer in One.name ++ toString One.depth;
  defaults = all (new sizes);
  beside = all (new sixes);
  emptied = (new (trait => { a = 0 }) \ a , (trait => {}) , trait => { a = 1 }).a;
  forward = ((trait [self : { n : Int }] => { m = self.n }) [m <- k] ^ { n = 4 }).k;
}
