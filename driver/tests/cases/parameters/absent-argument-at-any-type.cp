--> ["default"; "given"; "default"; "1 a"]
-- An absent field is not mistaken for a `()`, a `none` or a `Top` that was given.
which A (fallback : A) (show : A -> String) { choice = fallback } = show choice;
show (o : Option String) = switch o as it case Some String => it.value case None => "given";
wrapped A (x : A) (fallback : A) = which fallback (\(_ : A) -> "") {} ++ which x (\(_ : A) -> "") {};
number { n = 1 } = n;
text { n = "a" } = n;
both = (number , text) {};

[
  which (some "default") show {};
  which (some "default") show { choice = none };
  wrapped @Top 1 2 ++ which (some "default") show { other = 1 };
  toString (both : Int) ++ " " ++ both;
]
