--> "Cons { id = 1 } (Cons { id = 2 } Nil) 6 Neg (Add (Num 1) (Num 2)) Node 1 (More (Node 2 Done) Done)"
-- Recursive variants are converted where they are read, and widened as they are.
type List A = | Nil | Cons A (List A);
type Tree A = | Node A (Forest A);
type Forest A = | Done | More (Tree A) (Forest A);
type Small = | Num Int | Add Small Small;
type Signed = | Neg Small | Zero;

rows = Cons { id = 1; a = 2 } (Cons { id = 2; a = 4 } Nil);
same R (xs : List (R & { id : Int })) = xs;
total (xs : List { a : Int }) : Int = match xs with | Nil => 0 | Cons x rest => x.a + total rest;
tree = Node (1 , "a") (More (Node (2 , "b") Done) Done);

toString (rows : List { id : Int }) ++ " " ++ toString (total (same @{ a : Int } rows)) ++ " "
  ++ toString (Neg (Add (Num 1) (Num 2))) ++ " " ++ toString (tree : Tree Int)
