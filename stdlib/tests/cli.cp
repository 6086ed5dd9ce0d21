--| Pass
import std.cli (Outcome);
import std.string;
import std.test;

type Action = | Add String Int | Clear;

adding =
  cli.operand "TASK" "what to do" cli.text (\task -> { task })
    , cli.required
      "-p, --priority LEVEL"
      "how soon, which is said here at such length that one line cannot hold it"
      cli.integer
      (\level -> { level });

description =
  cli.counter "-v --verbose" "say more" (\verbose -> { verbose })
    , cli.optional "-h --host NAME" "where the list is" cli.text (\host -> { host })
    , cli.commands
      [
        cli.command "add" "Adds a task." adding (\it -> Add it.task it.level);
        cli.command "clear" "Removes all." cli.nothing (\() -> Clear);
      ]
      (\action -> { action });

read (line: String) =
  cli.read
    { name = "todo"; about = "Keeps a list."; version = "2" }
    description
    (string.words line);

refuses (line: String) (message: String) : () =
  test.equal (toString (Mistake message : Outcome ())) (toString (read line));

shows (line: String) (lines: [String]) : () =
  match read line with
  | Help text => test.equal (string.join "\n" lines) text
  | other => test.fail (toString other);

test.assert (
  read "-v add -vp -3 --host= -- -x"
    == Parsed { verbose = 2; host = Some ""; action = Add "-x" (-3) }
) >>
test.assert (read "-ha=b -hc clear" == Parsed { verbose = 0; host = Some "c"; action = Clear }) >>
refuses "" "a command is missing: one of add, clear" >>
refuses "add tea" "-p, --priority LEVEL is missing" >>
refuses "add -p1" "TASK is missing" >>
refuses "-p1 add tea" "there is no option -p" >>
refuses "clear all" "`all` is one argument too many" >>
refuses "--verbose=2 clear" "--verbose takes no value" >>
refuses "clear --verbsoe" "there is no option --verbsoe; did you mean --verbose?" >>
refuses "clear --quiet" "there is no option --quiet" >>
refuses "clear -v-" "-v- is not a group of options" >>
refuses "clear --host" "--host needs a value, NAME" >>
shows "--help" [
  "usage: todo [OPTION...] COMMAND ...";
  "";
  "Keeps a list.";
  "";
  "Commands:";
  "  add    Adds a task.";
  "  clear  Removes all.";
  "";
  "Options:";
  "  -v, --verbose    say more";
  "  -h, --host NAME  where the list is";
  "  --help           show this help";
  "  --version        show the version";
] >>
shows "add --help" [
  "usage: todo add [OPTION...] --priority LEVEL TASK";
  "";
  "Adds a task.";
  "";
  "Operands:";
  "  TASK  what to do";
  "";
  "Options:";
  "  -v, --verbose         say more";
  "  -h, --host NAME       where the list is";
  "  -p, --priority LEVEL  how soon, which is said here at such length that one";
  "                        line cannot hold it";
  "  --help                show this help";
  "  --version             show the version";
]
