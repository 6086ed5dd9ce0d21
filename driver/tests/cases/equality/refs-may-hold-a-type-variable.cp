--> [true; false; true; false]
-- What a ref holds is not compared, so it need not be plain data.
type List A = | Nil | Cons A (List A);

same A (a : List (Ref A)) (b : List (Ref A)) : Bool = a == b;
both A (a : (Ref A; Int)) (b : (Ref A; Int)) : Bool = a == b && equal b a;

first = ref (\(n : Int) -> n);
second = ref (\(n : Int) -> n);

[
  same (Cons first Nil) (Cons first Nil);
  same (Cons first Nil) (Cons second Nil);
  both (first; 1) (first; 1);
  both (first; 1) (first; 2);
]
