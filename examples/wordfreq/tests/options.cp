--| Pass
import options;
import std.cli (Outcome);
import std.test;

read = cli.read options.program options.description;

test.assert (
  read ["a"; "-n"; "3"; "-"; "--"; "-n"]
    == Parsed { top = 3; all = false; files = ["a"; "-"; "-n"] }
) >>
test.assert (read ["-n"] == Mistake "-n needs a value, COUNT") >>
test.assert (read ["--al"] == Mistake "there is no option --al; did you mean --all?")
