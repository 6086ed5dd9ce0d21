--> "|321 6 [] 0"
-- An accumulator with effects runs when it is needed, and not at all if it is not.
log = ref "";
note (n: Int) (total: Int) : Int = log := !log ++ toString n >> total + n;
loop (step: Int -> Int -> Int) (keep: Bool) (n: Int) (total: Int) : Int =
  if n > 3 then (if keep then total else 0) else loop step keep (n + 1) (step n total);
box (keep: Bool) (step: Int -> Int -> Int) = { total = loop step keep 1 0 };
let kept = box true note in
log := !log ++ "|" >>
let total = kept.total in
let first = !log in
log := "" >>
let dropped = (box false note).total in
first ++ " " ++ toString total ++ " [" ++ !log ++ "] " ++ toString dropped
