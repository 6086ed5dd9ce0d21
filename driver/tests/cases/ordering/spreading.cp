--> "abc"
-- A definition is imperative if it names one that is, above or below it.
log = ref "";
early (n : Int) : Int = let _unused = late "a" in n;
late (s : String) : Int = note s;
note (s : String) : Int = log := !log ++ s >> 0;
started = early 1;
byNeed (f : String -> Int) = let _unused = f "never" in f "b";
negated (b : Bool) = let _unused = 1 / 0 in !b;

let _b = byNeed note in
let _c = if negated false then note "c" else 0 in
!log
