--| Fails: index 2 is out of range
-- An array of traits is checked like any other, though the optimiser looks into it.
zero = ref 0;
k = !zero;
plus (n : Int) = trait [self : { a : Int }] => { b = self.a + n };
object = new (trait => { a = 1 }) , ([plus 1; plus 2] !! (k + 2));
object.b
