--> "[3.5; 2e+300; 3.5] true false"
-- Cells of doubles in the heap keep their identity and their numbers through collections.
import std.array;

cells = array.map (\(x : Double) -> ref x) [0.5; 1.0e300];
all = cells ++ [cells !! 0];

for 0 3 (\_ -> (all !! 2) := !(all !! 0) + 1.0) >> (all !! 1) := !(all !! 1) * 2.0 >>
toString (array.map (\(cell : Ref Double) -> !cell) all) ++ " " ++ toString (all !! 0 == all !! 2) ++ " " ++ toString (all !! 0 == all !! 1)
