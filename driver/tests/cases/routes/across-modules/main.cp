--> "1 a 1"
-- One module splits a method, and another joins it again.
open halves;

calls = ref 0;
source : Both = { read n = calls := !calls + 1 >> { size = n; text = "a" } };
again (n : Int) (whole : Both) : Both = if n == 0 then whole else again (n - 1) (split whole);

let result = (split (again 30 source)).read 1 in
toString result.size ++ " " ++ result.text ++ " " ++ toString !calls
