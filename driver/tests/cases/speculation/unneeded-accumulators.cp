--> [7; 7; 7; 7; 7; 499501]
-- An accumulator that fails, loops, recurses or swells goes unnoticed when it is not needed (long on purpose).
spin (n: Int) : Int = if n < 0 then 0 else spin (n % 5 + 1);
dive (n: Int) : Int = if n < 0 then 0 else 1 + dive (n + 1);
swell (n: Int) (items: [Int]) : Int = if n == 0 then #items else swell (n - 1) (items ++ items);
loop (step: Int -> Int -> Int) (keep: Bool) (n: Int) (total: Int) : Int =
  if n == 0 then (if keep then total else 7) else loop step keep (n - 1) (step (n - 1) total);
steps : [Int -> Int -> Int] = [
  \n total -> total / (n % 2);
  \n total -> total + undefined;
  \n total -> total + spin n;
  \n total -> total + dive n;
  \n total -> total + swell 50 [n];
  \n total -> total + n;
];
each (i: Int) : [Int] = if i == #steps then [] else [loop (steps !! i) (i == 5) 1000 1] ++ each (i + 1);
each 0
