--> [5050; 101; 6; 3; 1]
-- Records that are narrowed, or left as their one field, are the same to polymorphic code and in unions.
import std.array;

n = ref 100;

interface Chain { before : String; length : Int; middle : Double; sum : Int; zest : Chain };
chain (k : Int) : Chain =
  let rest = chain (k - 1) in
  { before = "b"; length = k; middle = 1.5; sum = if k == 0 then 0 else k + rest.sum; zest = rest };

only A (depth : Int) (it : { only : A; unread : Int }) : A = if depth == 0 then it.only else only @A (depth - 1) it;
readers : [forall A. Int -> { only : A; unread : Int } -> A] = [only];
adders = array.generate (\(i : Int) -> { only = \(x : Int) -> x + i; unread = i }) !n;

read A (depth : Int) (it : { item : A }) : A = if depth == 0 then it.item else read @A (depth - 1) it;
texts = array.generate (\(i : Int) -> { item = "item" ++ toString i }) !n;
numbers = array.generate (\(i : Int) -> { item = i }) !n;

some (k : Int) : { run : Int -> Int } | () = if k > 1 then some (k - 2) else if k == 0 then { run = \(x : Int) -> x + k } else ();

[
  (chain (!n + 1)).zest.sum;
  (readers !! (!n - 100)) @(Int -> Int) 2 (adders !! 99) 2;
  if read @String 3 (texts !! 10) == "item10" then 6 else 0;
  read @Int 3 (numbers !! 3);
  switch some !n as it case { run : Int -> Int } => it.run 1 case () => 0;
]
