--> (true; -1; true)
-- It is long on purpose. The last field is compared and hashed in tail position.
type List A = | Nil | Cons A (List A);

strict upTo (n : Int) (rest : List Int) : List Int = if n == 0 then rest else upTo (n - 1) (Cons n rest);

a = upTo 2000000 Nil;
b = upTo 2000000 Nil;

(a == b; compare a (upTo 2000001 Nil); hash a == hash b)
