--> ([2]; [1; 3])
-- Neither branch has a type above the other's, but each component has one.
import std.array;

array.foldLeft
  (\(evens; odds) n -> if n % 2 == 0 then (evens ++ [n]; odds) else (evens; odds ++ [n]))
  ([]; [])
  [1; 2; 3]
