--> Cons (3; "s") (Cons (1; "s") Nil)
-- The function is first checked at the `List Bot` of `Nil`, where any pattern fits the elements.
import std.array;

type List A = | Nil | Cons A (List A);

array.foldLeft
  (\sums n ->
    match sums with
    | Cons (sum; name) _ => Cons (sum + n; name) sums
    | Nil => Cons (n; "s") Nil)
  Nil
  [1; 2]
