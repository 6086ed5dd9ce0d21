-- The running program, with its arguments, its environment and its end, and the programs that it
-- runs. Text that is not UTF-8 arrives escaped as `std.fs` describes, and goes back as it came.
--
-- A child is run with no shell between, so its arguments reach it as they are. A program without a
-- `/` is looked for in this program's `PATH`. A child inherits no file but its three streams. Its
-- status is from 0 to 255, or 128 plus the number of the signal that killed it. Times are linear in
-- the text that passes, apart from waiting.

import std.array;
import std.io;
import std.option;
import std.string;

private pure foreign "cp_std_process_arguments" commandLine : Int -> [String];
private pure foreign "cp_std_process_environment" lookUp : String -> [String];
private foreign "cp_std_process_variables" settings : () -> [String];

-- The arguments that follow the program's name on the command line.
--
--     process.arguments  --> []
arguments : [String] = commandLine 1;

-- The name or path that the program was started by.
--
--     string.isEmpty process.program  --> false
program : String = commandLine 0 |> array.first |> option.withDefault "";

-- The value of an environment variable, if it is set.
--
--     process.environment "NO_SUCH_VARIABLE"  --> ()
environment (name: String) : Option String = array.first (lookUp name);

-- The name and the value of each environment variable.
--
--     array.any (\(name; _) -> name == "PATH") (process.variables ())  --> true
variables () : [(String; String)] =
  settings ()
  |> array.filterMap (string.splitOnce "=")
  |> array.map (\{ before; after } -> (before; after));

-- Flushes the output, closes what is open and ends the program with a status from 0 to 255, where 0
-- means success.
foreign "cp_std_process_exit" exit : Int -> Bot;

-- Where a child runs, and its environment: this program's own, unless `inheritsEnvironment` is
-- false, with the variables of `environment` set. Any field may be left out.
type Setting = { folder?: String; environment?: [(String; String)]; inheritsEnvironment?: Bool };

-- How a child ended, and what it wrote to standard output and standard error, read as `std.io`
-- reads.
type Output = { status: Int; output: String; errors: String };

private foreign type Handle;
private foreign type Pipe;

-- A child that has been started, with its standard streams. While the program waits for one of
-- them, or for the child's end, it sends what it has written and keeps what the child writes, so
-- neither can block the other. The streams are closed in time once none of this is reachable.
type Child = { input: io.Writer; output: io.Reader; errors: io.Reader; handle: Handle };

private foreign "cp_std_child_start" launch : Bool -> [String] -> [String] -> String -> Handle;
private foreign "cp_std_child_pipe" pipe : Int -> Handle -> Pipe;
private foreign "cp_std_child_wait" statusOf : Handle -> Int;
private foreign "cp_std_child_signal" signal : Int -> Handle -> ();
private foreign "cp_std_reader_of_pipe" readerOf : Pipe -> io.Reader;
private foreign "cp_std_writer_of_pipe" writerOf : Pipe -> io.Writer;
private foreign "cp_std_take_error" takeError : () -> [String];

private start
    (isPiped: Bool)
    { folder = ""; environment = ([] : [(String; String)]); inheritsEnvironment = true }
    (command: [String])
    : Result Handle io.Error =
  let chosen = (if inheritsEnvironment then variables () else []) ++ environment in
  -- Of two values for one name, the later stays.
  let written =
    array.reverse chosen
    |> array.distinct (\(a; _) (b; _) -> string.compare a b)
    |> array.reverse
    |> array.map (\(name; value) -> "\(name)=\(value)")
  in
  match array.find (\(name; _) -> name == "" || string.contains "=" name) environment with
  | Some (name; _) => Err { kind = "other"; message = "`\(name)` cannot name a variable" }
  | None =>
    let handle = launch isPiped command written folder in
    match takeError () with
    | [kind; message] => Err { kind; message }
    | _ => Ok handle;

-- As `spawn`, in another folder or environment.
--
--     let Ok child <- process.spawnWith { folder = "/" } "pwd" [] in
--     Ok (io.readAll child.output; process.wait child)  --> { value = ("/\n"; 0) }
spawnWith (setting: Setting) (name: String) (arguments: [String]) : Result Child io.Error =
  let Ok handle <- start true setting ([name] ++ arguments) in
  let input = writerOf (pipe 0 handle) in
  Ok { input; output = readerOf (pipe 1 handle); errors = readerOf (pipe 2 handle); handle };

-- Starts a program, and goes on while it runs.
--
--     let Ok child <- process.spawn "cat" [] in
--     io.writeLine "echo" child.input >> Ok (io.readLine child.output; process.wait child)
--       --> { value = ({ value = "echo" }; 0) }
spawn (name: String) (arguments: [String]) : Result Child io.Error = spawnWith {} name arguments;

-- Closes the child's input, waits for its end and gives its status. What it wrote can still be
-- read.
--
--     result.map process.wait (process.spawn "false" [])  --> { value = 1 }
wait (child: Child) : Int = statusOf child.handle;

-- Ends a child at once, with the signal `KILL`, unless it has ended.
--
--     result.map (\it -> process.kill it >> process.wait it) (process.spawn "sleep" ["60"])
--       --> { value = 137 }
kill (child: Child) : () = signal 9 child.handle;

-- Asks a child to end, with the signal `TERM`, unless it has ended.
--
--     result.map (\it -> process.terminate it >> process.wait it) (process.spawn "sleep" ["60"])
--       --> { value = 143 }
terminate (child: Child) : () = signal 15 child.handle;

-- As `run`, with text for the child's input, or in another folder or environment.
--
--     process.runWith { input = "b\na\n"; environment = [("LC_ALL"; "C")] } "sort" []
--       --> { value = { status = 0; output = "a\nb\n"; errors = "" } }
runWith
    (setting: Setting & { input?: String })
    (name: String)
    (arguments: [String])
    : Result Output io.Error =
  let Ok child <- spawnWith setting name arguments in
  (
    match setting.input with
    | (text: String) => io.write text child.input
    | () => ()
  ) >>
  -- The child need not read all of its input.
  ignore (io.closeWriter child.input) >>
  let output = io.readAll child.output in
  let errors = io.readAll child.errors in
  Ok { status = wait child; output; errors };

-- Runs a program to its end, with an empty input. It is an error only if it cannot be started.
--
--     process.run "echo" ["a  *"]  --> { value = { status = 0; output = "a  *\n"; errors = "" } }
--     result.mapError (\e -> e.kind) (process.run "no such program" [])  --> { error = "not found" }
run (name: String) (arguments: [String]) : Result Output io.Error = runWith {} name arguments;

-- Runs a program to its end on this program's own streams, as an editor or a build needs, and gives
-- its status.
--
--     process.runAttached {} "sh" ["-c"; "exit 3"]  --> { value = 3 }
runAttached (setting: Setting) (name: String) (arguments: [String]) : Result Int io.Error =
  let Ok handle <- start false setting ([name] ++ arguments) in Ok (statusOf handle);
