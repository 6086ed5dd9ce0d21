--> { expected = 6; merged = 11; wider = (2 , "s"); folded = 4; lambda = 120 }
-- An expected type supplies a self type, and the type of a `fix` is a hint.
doubler : Trait<{ n : Int } => { twice : Int }> = trait => { twice = self.n * 2 };
type Pair = { a : Int; b : Int -> Int };
pair : Trait<Pair> = (trait => { a = 1 }) , (trait => { b n = n + a });
interface Stream { head : Int; tail : Stream };
point = fix p : { x : Int; y : Int }. { x = 1; y = p.x + 1; name = "s" };

{
  expected = (doubler ^ { n = 3 }).twice;
  merged = (new pair).b 10;
  wider = point.y , point.name;
  folded = (fix s : Stream. { head = 4; tail = s }).tail.tail.head;
  lambda = (fix f : Int -> Int. \n -> if n == 0 then 1 else n * f (n - 1)) 5;
}
