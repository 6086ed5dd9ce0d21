--> "1 (2) \\(3)\n{ a = \")\" } 3"
-- Escapes, brackets and quotes around and inside an expression do not confuse its end.
count = ref 0;
next () : Int = count := !count + 1 >> !count;

"\(next ()) (\(next ())) \\(3)\n\({ a = ")" }) \
  \\(next () {- ) " -})"
