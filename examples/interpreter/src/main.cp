-- The prompt. It reads standard input, and ends with status 1 if a piped line failed.

import core (Context);
import session;
import std.cli;
import std.io;
import std.process;
import std.string;

interactive = io.isInteractive ();

-- Whether every line succeeded.
converse (context: Context) (succeeded: Bool) : Bool =
  (if interactive then print "> ") >>
  match io.readLine io.stdin with
  | None => (if interactive then println "") >> succeeded
  | Some line if string.contains "\u{FFFD}" line && io.firstReplaced io.stdin != None =>
    io.writeLine "error: the line is not valid UTF-8" io.stderr >> converse context false
  | Some line if string.trim line == ":quit" => succeeded
  | Some line if string.trim line == "" => converse context succeeded
  | Some line =>
    match session.reply line context with
    | Ok (text; next) => println text >> converse next succeeded
    | Err reason => io.writeLine "error: \(reason)" io.stderr >> converse context false;

let program = {
  name = "interpreter";
  about = "Answers each line of its input.\n\n" ++ session.help;
} in
cli.parse program cli.nothing >>
(if interactive then println "Type an expression, or :help.") >>
if not (converse core.empty true || interactive) then process.exit 1
