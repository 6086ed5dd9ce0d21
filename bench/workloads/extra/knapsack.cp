--> 24190
-- Stresses arrays that are built an element at a time, with a row of a dynamic programme for each item.

items = 2000;
capacity = 4000;

row (previous : [Int]) (weight : Int) (worth : Int) (front : [Int]) : [Int] =
  let room = #front in
  if room > capacity then front
  else let without = previous !! room in
       let best = if room < weight then without
                  else let with' = previous !! (room - weight) + worth in if with' > without then with' else without in
       row previous weight worth (front ++ [best]);

zeros (n : Int) : [Int] = if n == 0 then [] else [0] ++ zeros (n - 1);

solve (item : Int) (best : [Int]) : Int =
  if item == items then best !! capacity
  else solve (item + 1) (row best (5 + item * 37 % 61) (1 + item * 91 % 103) []);

solve 0 (zeros (capacity + 1))
