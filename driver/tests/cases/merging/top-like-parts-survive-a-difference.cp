--> "inner new; kept"
-- A top-like field inside another is removed only by one that takes its place.
log = ref "";
say (text : String) (_ : ()) = log := !log ++ text >> {};
base = { part = { n = 1; tick = say "inner " } };
other = base ,+ { part = { n = 2 } };
replaced = base ,+ { part = { tick = say "new" } };
updated = { base with part = { n = 3 } };

ignore (other.part.tick ()) >> ignore (replaced.part.tick ()) >>
let before = !log in
log := "" >> ignore (updated.part.tick ()) >> before ++ (if !log == "inner " then "; kept" else "; lost")
