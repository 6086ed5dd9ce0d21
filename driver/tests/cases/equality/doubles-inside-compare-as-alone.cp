--> ([false; false; false; false; false; true; true; true]; [1; -1; 0; 0]; [true; true])
-- A NaN makes every operator but `!=` false, unless an earlier part decides. `compare` orders it last.
nan = 0.0 / 0.0;

(
  [[nan] < [1.0]; [nan] <= [nan]; [nan] > [1.0]; [nan] >= [1.0]; [nan] == [nan]; [nan] != [nan]; (0; nan) < (1; nan); (0.0; 1) == (-0.0; 1)];
  [compare [nan] [1.0]; compare 1.0 nan; compare nan nan; compare 0.0 (-0.0)];
  [hash 0.0 == hash (-0.0); hash [nan] == hash [-nan]];
)
