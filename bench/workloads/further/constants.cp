--> 450140868
-- Reassociates and folds the constants of a large expression, as unions of records evaluated by need.

rounds = 16;
depth = 17;

type Leaf = { value : Int };
type Variable = { index : Int };
type Sum E = { augend : E; addend : E };
type Product E = { left : E; right : E };
type Expr = fix E. Leaf | Variable | Sum E | Product E;

leaf (n : Int) : Expr = fold @Expr { value = n };
sum (a : Expr) (b : Expr) : Expr = fold @Expr { augend = a; addend = b };
product (a : Expr) (b : Expr) : Expr = fold @Expr { left = a; right = b };

make (n : Int) (v : Int) : Expr =
  if n == 0 then (if v == 0 then fold @Expr { index = 1 } else leaf v)
  else if n == 2 then product (make 1 (v + 1)) (make 1 (max (v - 1) 0))
  else sum (make (n - 1) (v + 1)) (make (n - 1) (max (v - 1) 0));

append (a : Expr) (b : Expr) : Expr =
  switch unfold @Expr a as it case Sum Expr => sum it.augend (append it.addend b) case Top => sum a b;

reassociate (e : Expr) : Expr =
  switch unfold @Expr e as it
    case Sum Expr => append (reassociate it.augend) (reassociate it.addend)
    case Product Expr => product (reassociate it.left) (reassociate it.right)
    case Top => e;

combine (f : Int -> Int -> Int) (otherwise : Expr -> Expr -> Expr) (a : Expr) (b : Expr) : Expr =
  switch unfold @Expr a as x
    case Leaf => (switch unfold @Expr b as y case Leaf => leaf (f x.value y.value) case Top => otherwise a b)
    case Top => otherwise a b;

simplify (e : Expr) : Expr =
  switch unfold @Expr e as it
    case Sum Expr => combine (\x y -> x + y) sum (simplify it.augend) (simplify it.addend)
    case Product Expr => combine (\x y -> x * y) product (simplify it.left) (simplify it.right)
    case Top => e;

eval (e : Expr) : Int =
  switch unfold @Expr e as it
    case Leaf => it.value
    case Variable => 0
    case Sum Expr => eval it.augend + eval it.addend
    case Product Expr => eval it.left * eval it.right;

total (round : Int) : Int =
  if round == 0 then 0 else let e = make depth round in eval e + eval (simplify (reassociate e)) + total (round - 1);

total rounds
