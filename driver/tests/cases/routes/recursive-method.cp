--> 3
-- A method of an interface is split and joined at every level.
interface Whole { step : Int -> { next : Whole; n : Int } };
interface Halves { step : Int -> { next : Halves }; step : Int -> { n : Int } };

calls = ref 0;
from (n : Int) : Whole = { step (k : Int) = calls := !calls + 1 >> { next = from (n + k); n = n } };
again (n : Int) (whole : Whole) : Whole = if n == 0 then whole else again (n - 1) (whole : Halves);

let halves : Halves = again 30 (from 0) in
ignore (((halves.step 1).next.step 1).next.step 1) >> !calls
