--| Pass
import std.array;
import std.bytes;
import std.io;
import std.process (Output);
import std.result;
import std.string;
import std.test;

must A (outcome: Result A io.Error) : A = result.expect (\it -> it.message) outcome;

shell (script: String) : Output = must (process.run "sh" ["-c"; script]);

fails A (expected: String) (outcome: Result A io.Error) : () =
  match outcome with
  | Ok _ => test.fail expected
  | Err { message } => test.equal expected message;

large = string.repeat 500000 "né 語\n";

-- It writes each line to both of its outputs.
doubler = ["{ print; print > \"/dev/stderr\" }"];

let all = must (process.runWith { input = large } "awk" doubler) in
test.assert (all == { status = 0; output = large; errors = large }) >>
-- The streams of a spawned child can be used in any order.
let child = must (process.spawn "awk" doubler) in
io.write large child.input >>
test.equalInt 0 (process.wait child) >>
test.assert (io.readAll child.errors == large && io.readAll child.output == large) >>
test.equalInt 0 (process.wait child) >>
process.kill child >>
-- A child need not read its input.
test.equal "né" (must (process.runWith { input = large } "head" ["-c3"])).output >>
let deaf = must (process.spawn "true" []) in
io.write large deaf.input >>
fails "cannot write to a child: Broken pipe" (io.closeWriter deaf.input) >>
test.equalInt 0 (process.wait deaf) >>
-- Closing a child's output ends it as a closed pipe does.
let endless = must (process.spawn "yes" []) in
test.assert (io.readLine endless.output == Some "y") >>
io.closeReader endless.output >>
test.equalInt 141 (process.wait endless) >>
-- The end of a child is seen while its own child still holds the streams.
let parent = must (process.spawn "sh" ["-c"; "yes >&2 & exit 4"]) in
test.equalInt 4 (process.wait parent) >>
io.closeReader parent.errors >>
let binary = must (process.spawn "cat" []) in
bytes.write (bytes.fromArray [255; 254; 0]) binary.input >>
must (io.closeWriter binary.input) >>
test.equal "fffe00" (bytes.toHex (bytes.readAll binary.output)) >>
test.equalInt 0 (process.wait binary) >>
test.equal
  "[a b][][$HOME][*][;]"
  (must (process.run "printf" ["[%s]"; "a b"; ""; "$HOME"; "*"; ";"])).output >>
test.assert (shell "echo a; echo b >&2; exit 7" == {
  status = 7;
  output = "a\n";
  errors = "b\n";
}) >>
test.equalInt 143 (shell "kill -TERM $$").status >>
let environment = [("A"; "1"); ("B"; "x=y"); ("A"; "2")] in
test.equal
  "B=x=y\nA=2\n"
  (must (process.runWith { environment; inheritsEnvironment = false } "env" [])).output >>
fails "cannot run no such program: No such file or directory" (process.run "no such program" []) >>
fails "cannot run /: Permission denied" (process.run "/" []) >>
fails "cannot enter nowhere: No such file or directory" (
  process.runWith { folder = "nowhere" } "true" []
) >>
fails "cannot run a command with a NUL character: Invalid argument" (process.run "echo" [
  "a\u{0}b";
]) >>
fails "`a=b` cannot name a variable" (process.runWith { environment = [("a=b"; "")] } "true" []) >>
-- More than a process may have files open.
test.equalInt 0 (array.sum (array.generate (\_ -> (must (process.run "true" [])).status) 400))
