--> (3; Rose 1 (Cons (Rose 2 Nil) Nil))
-- A cycle may pass through an interface, or through the argument of another variant type.
interface Shape { area : Int; kind : Kind };
type Kind = | Plain | Group [Shape];
type Rose A = | Rose A (List (Rose A));
type List A = | Nil | Cons A (List A);

total (shape : Shape) : Int =
  match shape with
  | { area; kind = Group [inner] } => area + total inner
  | { area } => area;

(total { area = 2; kind = Group [{ area = 1; kind = Plain }] }; Rose 1 (Cons (Rose 2 Nil) Nil))
