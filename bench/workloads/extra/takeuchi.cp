--> 4115
-- Stresses calls whose arguments are calls, with Takeuchi's and Ackermann's functions.

tak (x : Int) (y : Int) (z : Int) : Int =
  if y >= x then z else tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y);

ackermann (m : Int) (n : Int) : Int =
  if m == 0 then n + 1
  else if n == 0 then ackermann (m - 1) 1
  else ackermann (m - 1) (ackermann m (n - 1));

tak 33 22 11 + ackermann 3 9
