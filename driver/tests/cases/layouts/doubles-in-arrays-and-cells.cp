--> { front = [1.0; 2.0; 0.5]; back = [0.5; 2.0; 1.0]; cell = 3.5 }
-- A double that is stored is boxed, and the array or cell beside it is not taken for one.
front (x: Double) (rest: [Double]) : [Double] = if x < 0.5 then rest else front (x - 1.0) ([x] ++ rest);
back (x: Double) (rest: [Double]) : [Double] = if x < 0.5 then rest else back (x - 1.0) (rest ++ [x]);
cell = ref 0.5;
add (x: Double) : () = if x < 0.5 then () else cell := !cell + x >> add (x - 1.0);
add 2.0 >> { front = front 2.0 [0.5]; back = back 2.0 [0.5]; cell = !cell }
