--> { plain = { a = 1 }; twice = "s"; signature = 4 }
-- A difference in an alias is taken when the alias is expanded.
type Without A B = A \ B;
type NoNumbers A = Without (Without A Int) Double;
type Sig<E> = { Num : Int -> E; Neg : E -> E };
type Small<E> = Sig<E> \ { Neg : Bot };
small = new trait implements Small<{ value : Int }> => { (Num n).value = n };

{
  plain = { a = 1; b = 2 } : Without { a : Int; b : Int } { b : Int };
  twice = (1 , "s" , 2.0) : NoNumbers (Int & String & Double);
  signature = (new small.Num 4).value;
}
