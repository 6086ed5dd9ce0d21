--> [31; 0; 11; 42]
-- The private cells of an object may share one allocation, but no two objects share a cell.
import std.array;

type Meter = { add : Int -> (); read : () -> Int; limit : Ref Int };

meter (start : Int) : Meter =
  let sum = ref start in
  let limit = ref 100 in
  let count = ref (!sum - start) in
  let isFull = ref false in
  {
    add n = if !isFull then () else (sum := !sum + n >> count := !count + 1 >> isFull := !sum >= !limit);
    read _ = !sum + !count;
    limit = limit;
  };

meters = array.generate (\(i : Int) -> meter (i * 20)) 3;
let a = meters !! 1 in
let b = meters !! 2 in
a.add 10 >> a.limit := 11 >> b.limit := 41 >> b.add 1 >> b.add 50 >>
[a.read (); (meters !! 0).read (); !(a.limit); b.read ()]
