--> 1075660816
-- Sieves the primes in a buffer of booleans many times, and sorts random numbers in place by quicksort.

import std.array;
import std.buffer (Buffer);

sieve (size : Int) : Int =
  let flags = buffer.fromArray (array.repeat (size + 1) true) in
  let count = ref 0 in
  letrec strike (k : Int) (step : Int) : () = if k <= size then buffer.set k false flags >> strike (k + step) step else () in
  letrec from (i : Int) : () =
    if i > size then () else (if buffer.at i flags then count := !count + 1 >> strike (i + i) i else ()) >> from (i + 1)
  in
  from 2 >> !count;

swap A (items : Buffer A) (i : Int) (j : Int) : () =
  let it = buffer.at i items in buffer.set i (buffer.at j items) items >> buffer.set j it items;

quicksort A (less : A -> A -> Bool) (items : Buffer A) (low : Int) (high : Int) : () =
  if low >= high then ()
  else
    let pivot = buffer.at high items in
    letrec partition (i : Int) (j : Int) : Int =
      if j == high then i
      else if less (buffer.at j items) pivot then swap items i j >> partition (i + 1) (j + 1)
      else partition i (j + 1)
    in
    let middle = partition low low in
    swap items middle high >> quicksort less items low (middle - 1) >> quicksort less items (middle + 1) high;

seed = ref 1;
random (_ : Int) : Int = seed := !seed * 48271 % 2147483647 >> !seed;

repeat (n : Int) : Int = if n == 0 then 0 else sieve (5000 + n) + repeat (n - 1);

let items = buffer.fromArray (array.generate random 600000) in
quicksort (\(a : Int) (b : Int) -> a < b) items 0 599999 >> buffer.at 300000 items + repeat 3000
