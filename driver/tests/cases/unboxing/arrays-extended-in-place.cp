--> [40; 41; 40; 780; 39; 20; 20; 21]
-- A loop may extend its own array in place, but no other holder of an array may see it grow.
import std.array;

strict grow (n : Int) (xs : [Int]) : [Int] = if n == 0 then xs else grow (n - 1) (xs ++ [#xs]);

strict withLast (n : Int) (xs : [Int]) (last : [Int]) : Int =
  if n == 0 then #last else withLast (n - 1) (xs ++ [n]) xs;

kept = ref ([] : [Int]);
keeping (n : Int) (xs : [Int]) : Int =
  if n == 0 then #xs else (if n == 20 then kept := xs) >> keeping (n - 1) (xs ++ [n]);

strict evens (n : Int) (xs : [Int]) : [Int] =
  if n == 0 then xs else evens (n - 1) (if n % 2 == 0 then xs ++ [n] else xs);

let base = grow 40 [] in
let longer = grow 1 base in
let other = evens 40 [] in
[#base; #longer; keeping 40 []; array.sum base; withLast 40 [] []; #!kept; #other; #(grow 1 other)]
