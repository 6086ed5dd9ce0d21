--| Pass
import options;
import std.test;

test.equal
  "{ value = { help = false; top = 3; files = [\"a\"; \"-\"; \"-n\"] } }"
  (toString (options.parse ["a"; "-n"; "3"; "-"; "--"; "-n"])) >>
test.equal "{ error = \"-n needs a count, such as 20\" }" (toString (options.parse ["-n"])) >>
test.equal "{ error = \"there is no option -x\" }" (toString (options.parse ["-x"]))
