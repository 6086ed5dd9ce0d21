--> [1; 1; 1]
-- A split is found through type applications, and through code that knows its halves as variables.
calls = ref 0;
counted A (action : () -> A) : Int = calls := 0 >> ignore (action ()) >> !calls;

both A (x : A) = calls := !calls + 1 >> { item = x; size = 1 };
parts : (forall A. A -> { item : A }) & (forall A. A -> { size : Int }) = both;
swap A (B * A) (pair : A & B) : B & A = (pair : B) , (pair : A);
join A (B * A) (f : (Int -> A) & (Int -> B)) : Int -> A & B = f;
plain (n : Int) = calls := !calls + 1 >> (n , "s");

[
  counted (\() -> parts @Int 1);
  counted (\() -> swap @(Int -> Int) @(Int -> String) plain 1);
  counted (\() -> join @Int @String plain 1);
]
