--> { rest = { b = 2 }; second = true; stream = 5; option = [7; 0]; mixin = "p3"; merged = { one = 1; many = [1] }; wanted = [1; "a"]; made = "1" }
-- Solutions are found inside intersections, recursive types, unions, traits and merged functions.
interface Stream A { head : A; tail : Stream A };
repeat A (x : A) : Stream A = { head = x; tail = repeat x };
secondOf A (s : Stream A) = s.tail.head;
without A (R * { a : Bot }) (r : R & { a : A }) : R = r;
other A (B * A) (_ : A) (both : A & B) : B = both;
orElse A (fallback : A) (o : { value : A } | ()) =
  switch o as found case { value : A } => found.value case () => fallback;
priced (Base * { price : Int }) (parent : Trait<Top => Base>) = trait inherits parent => { price = 3 };
item = new priced (trait => { name = "p" });
both = (/\A. \(x : A) -> { one = x }) , (/\B. \(x : B) -> { many = [x] });
pair A (a : A) (b : A) = [a; b];
boxes = { Box = /\A. \(x : A) (show : A -> String) -> trait => { shown = show x } };

{
  rest = without { a = "s"; b = 2 };
  second = other 1 (2 , true);
  stream = secondOf (repeat 5);
  option = [orElse 0 { value = 7 }; orElse 0 ()];
  mixin = item.name ++ toString item.price;
  merged = both 1;
  wanted = pair 1 "a" : [Int | String];
  made = (open boxes in Box 1 (\n -> toString n)).shown;
}
