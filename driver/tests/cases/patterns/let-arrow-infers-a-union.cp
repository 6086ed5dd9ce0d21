--> ([{ value = 2 }; { error = "no" }]; [Nil; Cons 1 Nil]; [[1]; "s"]; [2; ()])
-- With no expected type, what the pattern leaves is added to the type of the body.
type List A = | Nil | Cons A (List A);

next (r : Result Int String) = let Ok n <- r in Ok (n + 1);
first (xs : List Int) = let Cons x _ <- xs in Cons x Nil;
boxed (v : Int | String) = let (n : Int) <- v in [n];
twice (o : Option Int) = let Some n <- o in 2 * n;

(
  [next (Ok 1); next (Err "no")];
  [first Nil; first (Cons 1 (Cons 2 Nil))];
  [boxed 1; boxed "s"];
  [twice (Some 1); twice None];
)
