--> 330638954
-- Stresses polymorphic higher-order functions and unions by mapping, filtering and folding linked lists.

rounds = 1000;
size = 10000;

type Cell A L = { head : A; tail : L };
type List A = fix L. () | Cell A L;

nil A : List A = fold @(List A) ();
cons A (head : A) (tail : List A) : List A = fold @(List A) { head = head; tail = tail };

range (from : Int) (to : Int) : List Int = if from == to then nil @Int else cons from (range (from + 1) to);

map A B (f : A -> B) (list : List A) : List B =
  switch unfold @(List A) list as cell
    case () => nil @B
    case Cell A (List A) => cons (f cell.head) (map f cell.tail);

filter A (keep : A -> Bool) (list : List A) : List A =
  switch unfold @(List A) list as cell
    case () => nil @A
    case Cell A (List A) =>
      if keep cell.head then cons cell.head (filter keep cell.tail) else filter keep cell.tail;

reduce A B (f : B -> A -> B) (start : B) (list : List A) : B =
  switch unfold @(List A) list as cell
    case () => start
    case Cell A (List A) => reduce f (f start cell.head) cell.tail;

total (round : Int) : Int =
  if round == 0 then 0
  else let kept = filter (\(n : Int) -> n % 3 != 0) (map (\(n : Int) -> n * round) (range 0 size)) in
       reduce (\(sum : Int) (n : Int) -> (sum + n) % 1000003) 0 kept + total (round - 1);

total rounds
