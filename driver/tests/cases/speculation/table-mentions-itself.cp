--> [2; 3; 55; 6765; 832040; 5; 8]
-- Trying an element of a table that is still being made leads back to the table.
import std.array;

ways (n : Int) : Int =
  letrec t : [Int] = array.delayed (\i -> if i < 2 then 1 else t !! (i - 1) + t !! (i - 2)) n in
  t !! (n - 1);

array.map (\(r : { ways : Int }) -> r.ways) (array.map (\(n : Int) -> { ways = ways n }) [3; 4; 10; 20; 30; 5; 6])
