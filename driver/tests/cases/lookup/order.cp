--> { local = 1; earlier = 2; opened = 3; field = 4; later = 5; prelude = 6; innermost = 8; unbound = 9; shadowed = [1; 2] }
-- Local names, earlier definitions, opened names, self fields, later definitions, the prelude.
open names;

two = 2;
type Fields = { one : Int; two : Int; three : Int; four : Int };
probe = trait [self : Fields] => {
  local = let one = 1 in one;
  earlier = two;
  opened = three;
  field = four;
  later = min 0;
  prelude = max 6 0;
};
four : Int = 0;
min (_ : Int) : Int = 5;
outer = trait [me : { n : Int }] => { inner = trait [this : { n : Int }] => { innermost = n; unbound = self.n + 1 } };

probe ^ { one = 0; two = 0; three = 0; four = 4 } ,
(outer ^ { n = 7 }).inner ^ { n = 8 } ,
{ shadowed = let _x = 0 in open { _x = 1; y = 0 } in let y = 2 in [_x; y] }
