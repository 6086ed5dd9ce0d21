--> [0; 1; 7; 0]
-- Only the alternatives that no case takes are unfolded, and they share the cases with the others.
type List = fix L. () | { head : Int; tail : L };

first (v : List | Int | ()) = switch v as x
  case () => 0
  case { head : Int } => x.head
  case Int => x;
empty : List = ();
one : List = { head = 1; tail = empty };

[first empty; first one; first 7; first ()]
