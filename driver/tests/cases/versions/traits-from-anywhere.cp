--> [12; 13; 14; 110; 103; 107; 1003; 1002]
-- A trait from a cell or a parameter is the one that was put there, whether or not the optimiser can
-- list all the traits of its type.
zero = ref 0;
k = !zero;

base = trait => { a = 10 };
two = trait [self : { a : Int }] => { b = self.a + 2 };
three = trait [self : { a : Int }] => { b = self.a + 3 };
listed = ref [two; three];
apply (depth : Int) (it : Trait<{ a : Int } => { b : Int }>) : Int =
  if depth > 0 then apply (depth - 1) it else (new base , it).b;
later = trait [self : { a : Int }] => { b = self.a + 4 };

zeroes = trait [self : { a : Int }] => { c = self.a + 100 };
plus (n : Int) = trait [self : { a : Int }] => { c = self.a + 90 + n };
captured = ref [zeroes; plus (k + 3); plus (k + 7)];
capture (it : Trait<{ a : Int } => { c : Int }>) : Int = (new base , it).c;

plain = trait [self : { a : Int }] => { d = self.a + 992 };
wider = trait [self : { a : Int }] => { d = self.a + 993; e = true };
converted = ref ([plain] ++ ([wider] : [Trait<{ a : Int } => { d : Int }>]));
convert (it : Trait<{ a : Int } => { d : Int }>) : Int = (new base , it).d;

[
  apply 2 (!listed !! k); apply 2 (!listed !! (k + 1)); apply k later;
  capture (!captured !! k); capture (!captured !! (k + 1)); capture (!captured !! (k + 2));
  convert (!converted !! (k + 1)); convert (!converted !! k);
]
