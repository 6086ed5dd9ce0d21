--> [45; 3; 1; 7; 500000]
-- Only a cell that nothing can use after its function returns may be a C variable.
local (n : Int) : Int = let sum = ref 0 in for 0 n (\i -> sum := !sum + i) >> !sum;

counter (_ : ()) : () -> Int =
  let count = ref 0 in
  letrec add (n : Int) : () = if n > 0 then (count := !count + 1 >> add (n - 1)) in
  \_ -> add 1 >> !count;
counters = [counter (); counter ()];

later (n : Int) : { value : Int } = let cell = ref n in cell := !cell + 1 >> { value = lazy (!cell) };

turns (n : Int) (total : Int) : Int =
  let step = ref 0 in
  letrec inner (k : Int) : Int =
    if k > 0 then step := !step + 1 >> inner (k - 1) else if n == 0 then total else turns (n - 1) (total + !step)
  in
  inner 1;

let held = later 6 in
let first = counters !! 0 in
[local 10; first () * 0 + first () * 0 + first (); (counters !! 1) (); local 0 + held.value; turns 500000 0]
