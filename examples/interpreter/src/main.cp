-- The prompt. It reads standard input, and ends with status 1 if a piped line failed.

import core (Context);
import session;
import std.io;
import std.process;
import std.string;

interactive = io.isInteractive ();

-- Whether every line succeeded.
converse (context: Context) (succeeded: Bool) : Bool =
  (if interactive then print "> " else ()) >>
  switch io.readLine io.stdin as line
    case None => (if interactive then println "" else ()) >> succeeded
    case Some String =>
      if string.trim line.value == ":quit" then succeeded
      else if string.trim line.value == "" then converse context succeeded
      else
        switch session.reply line.value context as reply
          case Ok { text: String; context: Context } =>
            println reply.value.text >> converse reply.value.context succeeded
          case Err String =>
            io.writeLine ("error: " ++ reply.error) io.stderr >> converse context false;

(if interactive then println "Type an expression, or :help." else ()) >>
if converse core.empty true || interactive then () else process.exit 1
