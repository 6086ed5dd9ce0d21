--> [200000; 199999]
-- Appending at an equivalent type with another layout copies nothing. It is long on purpose.
type Apart = { at : { x : Int } } & { at : { y : Int } };
type Together = { at : { x : Int; y : Int } };

add (rows : [Apart]) (row : Apart) = rows ++ [row];
fill (n : Int) (rows : [Together]) : [Together] =
  () >> if n == 200000 then rows else fill (n + 1) (add rows { at = { x = 0; y = n } });

let rows = fill 0 [] in [#rows; (rows !! 199999).at.y]
