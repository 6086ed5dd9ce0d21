--> [1; 1; 1; 2; 2; 1]
-- However a function is split, and whatever is merged with it, one call runs it once.
calls = ref 0;
counted A (action : () -> A) : Int = calls := 0 >> ignore (action ()) >> !calls;

three (n : Int) (m : Int) = calls := !calls + 1 >> (n + m , "s" , true);
other (n : Int) (m : Int) = calls := !calls + 1 >> 0.5;
type Of A = Int -> Int -> A;

parts : Of Int & Of String & Of Bool = three;
pairs : Of (Int & String) & Of (String & Bool) = parts;
regrouped : Of (Int & Double) & Of String = parts , other;
rejoined : Of (Bool & String & Int) = pairs;
staged (n : Int) = calls := !calls + 1 >> \(m : Int) -> (m , "s");
halves : Of Int & Of String = staged;

[
  counted (\() -> parts 1 2);
  counted (\() -> pairs 1 2);
  counted (\() -> rejoined 1 2);
  counted (\() -> regrouped 1 2);
  counted (\() -> (regrouped : Of (String & Double & Int)) 1 2);
  counted (\() -> halves 1 2);
]
