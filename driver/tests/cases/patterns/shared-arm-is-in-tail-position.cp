--> 30000000
-- It is long on purpose. Several paths lead to the last arm, which must still take no stack.
strict count (n : Int) (total : Int) : Int =
  match (n; n % 2) with
  | (0; 0) => total
  | (1; 5) | (-1; _) => 0
  | _ => count (n - 1) (total + 1);

count 30000000 0
