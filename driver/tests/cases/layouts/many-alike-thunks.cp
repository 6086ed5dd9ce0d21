--| Fails: division by zero at many-alike-thunks.cp:8:
-- Thunks that share their code keep their own constants, and fail at their own positions.
table (n: Int) : [Int] = if n > 1 then table (n - 1) else [
  0 / (n + 0); 1 / (n + 1); 2 / (n + 2); 3 / (n + 3); 4 / (n + 4); 5 / (n + 5); 6 / (n + 6); 7 / (n + 7);
  8 / (n + 8); 9 / (n + 9); 10 / (n + 10); 11 / (n + 11); 12 / (n + 12); 13 / (n + 13); 14 / (n + 14); 15 / (n + 15);
  16 / (n + 16); 17 / (n + 17); 18 / (n + 18); 19 / (n + 19); 20 / (n + 20); 21 / (n + 21); 22 / (n + 22); 23 / (n + 23);
  24 / (n + 24); 25 / (n + 25); 26 / (n + 26); 27 / (n + 27); 28 / (n + 28); 29 / (n + 29); 30 / (n + 30); 31 / (n + 31);
  32 / (n + 32); 33 / (n + 33); 34 / (n + 34); 35 / (n + 35); 36 / (n + 36); 37 / (n + 37); 38 / (n + -1); 39 / (n + 39);
];
if table 3 !! 39 == 0 && table 2 !! 0 == 0 then table 2 !! 38 else 0
