--> [200000; 199999]
-- Appending in a row-polymorphic function copies nothing. It is long on purpose.
type Row = { a : Int; id : Int; z : Int };

add R (rows : [R & { id : Int }]) (row : R & { id : Int }) = rows ++ [row];
fill (n : Int) (rows : [Row]) : [Row] =
  () >> if n == 200000 then rows else fill (n + 1) (add @{ a : Int; z : Int } rows { a = 0; id = n; z = 0 });

let rows = fill 0 [] in [#rows; (rows !! 199999).id]
