--| Error
-- A union inside an intersection is not taken apart by `switch`.
f (v : (Int | Bool) & String) = switch v case Int => 1 case Bool => 2; -- <- here
