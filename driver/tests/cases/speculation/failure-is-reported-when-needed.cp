--| Fails: division by zero at failure-is-reported-when-needed.cp:3:
-- An abandoned accumulator fails in its own words once it is needed.
share (n: Int) (total: Int) : Int = if n > 90 then share (n - 90) total else total + 100 / (n - 50);
loop (n: Int) (keep: Bool) (total: Int) : Int =
  if n == 0 then (if keep then total else 0) else loop (n - 1) keep (share n total);
loop 100 (loop 3 false 0 == 0) 0
