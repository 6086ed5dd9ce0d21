-- Command lines. Each flag, option, operand and set of subcommands is described once, with the
-- field that it gives. `,` merges the descriptions, and so their fields, into one record:
--
--     options =
--       cli.flag "-v --verbose" "say what is done" (\verbose -> { verbose })
--         , cli.option "-n --lines COUNT" "how many to show" cli.natural 10 (\lines -> { lines })
--         , cli.operands "FILE" "what to read" cli.text (\files -> { files });
--     head = { name = "head"; about = "Shows the start of files." };
--     cli.read head options ["-vn3"; "a"; "--"; "-b"]
--       --> Parsed { verbose = true; lines = 3; files = ["a"; "-b"] }
--     cli.read head options ["--lnes=3"]
--       --> Mistake "there is no option --lnes; did you mean --lines?"
--
-- The conventions are GNU's: `-abc` is three flags; a value follows as `-n3`, `-n 3`, `--lines=3`
-- or `--lines 3`; options may stand among the operands; and `--` ends them. `-h` and `--help` are
-- supplied. Reading takes time linear in the arguments for each option that there is.

import std.array;
import std.int;
import std.io;
import std.math;
import std.option;
import std.process;
import std.result;
import std.string;

-- The name of a program, what it does, and the version that `--version` shows, if it has one.
type Program = { name: String; about: String; version?: String };

-- Turns an argument into a value, or says what is expected instead, such as `"a number"`.
type Conversion A = String -> Result A String;

-- How often something may be given.
private type Occurrence = | Once | AtMostOnce | AnyNumber;

-- An option or an operand. `accept` is given each of its values, and `""` for a flag.
private type Entry = {
  names: [String];
  placeholder: String;
  help: String;
  occurrence: Occurrence;
  accept: Conversion ();
};

private type Subcommand = { name: String; about: String; choose: () -> () };

-- All that has been described. Choosing a subcommand adds its own options and operands.
private type Syntax = { options: Ref [Entry]; operands: Ref [Entry]; commands: Ref [Subcommand] };

-- A description of arguments that give an `R`. It adds itself to a syntax, and is asked for its
-- value once the arguments have been read. Two of them merge if their results do.
type Description R = Syntax -> () -> R;

-- Any text.
--
--     cli.text "a"  --> { value = "a" }
text : Conversion String = \argument -> Ok argument;

-- An integer.
--
--     array.map cli.integer ["-3"; "x"]  --> [{ value = -3 }; { error = "an integer" }]
integer : Conversion Int = \argument -> int.parse argument |> option.toResult "an integer";

-- An integer that is not negative.
--
--     cli.natural "-3"  --> { error = "a whole number" }
natural : Conversion Int = \argument ->
  int.parse argument |> option.filter (\it -> it >= 0) |> option.toResult "a whole number";

-- A finite number.
--
--     cli.number "1e3"  --> { value = 1000.0 }
number : Conversion Double = \argument ->
  math.parse argument |> option.filter math.isFinite |> option.toResult "a number";

-- One of some words, each with its value.
--
--     array.map (cli.oneOf [("yes"; true); ("no"; false)]) ["no"; "maybe"]
--       --> [{ value = false }; { error = "one of yes, no" }]
oneOf A (choices: [(String; A)]) : Conversion A = \argument ->
  match array.find (\(word; _) -> word == argument) choices with
  | Some (_; value) => Ok value
  | None => Err ("one of " ++ string.join ", " (array.map (\(word; _) -> word) choices));

-- Describes an option, or an operand if `usage` has no name with a dash, and gathers its values.
private pure gather A R
    (occurrence: Occurrence)
    (usage: String)
    (help: String)
    (convert: Conversion A)
    (give: [A] -> R)
    : Description R = \syntax ->
  let words = string.replace "," " " usage |> string.words in
  let { accepted = names; rejected } = array.partition (string.startsWith "-") words in
  let values = ref ([] : [A]) in
  let accept (argument: String) : Result () String =
    let Ok value <- convert argument in Ok (values := !values ++ [value])
  in
  let entry = { names; placeholder = string.join " " rejected; help; occurrence; accept } in
  let taken = array.flatMap (\it -> it.names) !syntax.options in
  let entries = if #names == 0 then syntax.operands else syntax.options in
  match array.find (\name -> array.contains equal name taken) names with
  | Some name => error "the option \(name) is described twice"
  | None => entries := !entries ++ [entry] >> \() -> give !values;

-- An option's names, with a word for its value if they lack one.
private withValue (usage: String) : String =
  if array.all (string.startsWith "-") (string.words usage) then usage ++ " VALUE" else usage;

-- A flag, which is given or not. `names` is a short name, a long one or both.
--
--     cli.read head (cli.flag "-q" "say nothing" identity) ["-q"]  --> Parsed true
flag R (names: String) (help: String) (give: Bool -> R) : Description R =
  gather AnyNumber names help text (\given -> give (#given > 0));

-- A flag, and how often it is given.
--
--     cli.read head (cli.counter "-v" "say more" identity) ["-vv"; "-v"]  --> Parsed 3
counter R (names: String) (help: String) (give: Int -> R) : Description R =
  gather AnyNumber names help text (\given -> give #given);

-- An option with a value, or nothing if it is not given. `usage` is its names and then a word for
-- the value. If it is given again, the last value counts.
--
--     cli.read head (cli.optional "--out FILE" "where to write" cli.text identity) ["--out=a"]
--       --> Parsed { value = "a" }
optional A R
    (usage: String)
    (help: String)
    (convert: Conversion A)
    (give: Option A -> R)
    : Description R =
  gather AtMostOnce (withValue usage) help convert (\values -> give (array.last values));

-- As `optional`, with a value for when it is not given.
--
--     cli.read head (cli.option "-n COUNT" "how many" cli.natural 10 identity) ["-n"; "x"]
--       --> Mistake "-n needs a whole number, not `x`"
option A R
    (usage: String)
    (help: String)
    (convert: Conversion A)
    (default: A)
    (give: A -> R)
    : Description R =
  optional usage help convert (\value -> give (option.withDefault default value));

-- As `optional`, for an option that must be given.
--
--     cli.read head (cli.required "--key KEY" "what to look up" cli.text identity) []
--       --> Mistake "--key KEY is missing"
required A R (usage: String) (help: String) (convert: Conversion A) (give: A -> R) : Description R =
  gather Once (withValue usage) help convert (\values -> give (values !! (#values - 1)));

-- As `optional`, with every value that is given.
--
--     cli.read head (cli.repeated "-I FOLDER" "where to look" cli.text identity) ["-Ia"; "-I"; "b"]
--       --> Parsed ["a"; "b"]
repeated A R
    (usage: String)
    (help: String)
    (convert: Conversion A)
    (give: [A] -> R)
    : Description R = gather AnyNumber (withValue usage) help convert give;

-- An operand that must be given. Operands take the arguments in the order of their descriptions.
--
--     cli.read head (cli.operand "COUNT" "how many" cli.natural identity) ["1"; "2"]
--       --> Mistake "`2` is one argument too many"
operand A R (name: String) (help: String) (convert: Conversion A) (give: A -> R) : Description R =
  gather Once name help convert (\values -> give (values !! 0));

-- An operand that takes an argument if the others can spare one.
--
--     cli.read head (cli.optionalOperand "FILE" "what to read" cli.text identity) []  --> Parsed ()
optionalOperand A R
    (name: String)
    (help: String)
    (convert: Conversion A)
    (give: Option A -> R)
    : Description R = gather AtMostOnce name help convert (\values -> give (array.first values));

-- An operand that takes all the arguments that the others can spare.
--
--     copying =
--       cli.operands "FROM" "what to copy" cli.text (\from -> { from })
--         , cli.operand "TO" "where to put it" cli.text (\to -> { to });
--     cli.read head copying ["a"; "b"; "c"]  --> Parsed { from = ["a"; "b"]; to = "c" }
operands A R
    (name: String)
    (help: String)
    (convert: Conversion A)
    (give: [A] -> R)
    : Description R = gather AnyNumber name help convert give;

-- No arguments, for a program or a subcommand that has none.
--
--     cli.read head cli.nothing []  --> Parsed ()
nothing : Description () = \_ () -> ();

-- A subcommand whose arguments give an `A`. Make one with `command`.
type Command A = { name: String; about: String; description: Description A };

-- A subcommand, with its own arguments and what to make of them.
--
--     (cli.command "list" "Shows all." cli.nothing (\() -> 0)).name  --> "list"
strict command R A
    (name: String)
    (about: String)
    (description: Description R)
    (give: R -> A)
    : Command A = {
  name;
  about;
  description (syntax: Syntax) = let value = description syntax in \() -> give (value ());
};

-- Subcommands, one of which must be named by the first operand. The options beside them may be
-- given before or after it.
--
--     type Action = | Add String | List;
--     actions = cli.commands [
--       cli.command "add" "Adds a task." (cli.operand "TASK" "what to do" cli.text identity) Add;
--       cli.command "list" "Shows all tasks." cli.nothing (\() -> List);
--     ] (\action -> { action });
--     array.map (cli.read head actions) [["add"; "tea"]; ["lsit"]]
--       --> [Parsed { action = Add "tea" }; Mistake "there is no command `lsit`; did you mean list?"]
pure commands A R (choices: [Command A]) (give: A -> R) : Description R = \syntax ->
  let chosen = ref (None : Option (() -> A)) in
  let subcommand { name: String; about: String; description: Description A } : Subcommand = {
    name;
    about;
    choose () = chosen := Some (description syntax);
  } in
  syntax.commands := array.map subcommand choices >>
  \() -> give (option.expect "a command has been chosen" !chosen ());

-- Help

-- The words in lines of at most `width` characters, where they allow it.
private strict wrap (width: Int) (text: String) : [String] =
  let step (lines: [String]; line: String) (word: String) =
    if line == "" then (lines; word)
    else if string.length line + 1 + string.length word <= width then (lines; "\(line) \(word)")
    else (lines ++ [line]; word)
  in
  let (lines; last) = array.foldLeft step ([] : [String]; "") (string.words text) in
  lines ++ [last];

-- A heading over terms and their meanings, or nothing if there are none.
private section (heading: String) (rows: [(String; String)]) : [String] =
  let widths = array.map (\(term; _) -> string.length term) rows in
  let column = 4 + array.foldLeft max 0 (array.filter (\width -> width <= 28) widths) in
  let margin = "\n" ++ string.repeat column " " in
  let line (term: String; meaning: String) =
    let start =
      if string.length term + 4 > column then "  \(term)\(margin)"
      else string.padEnd column " " "  \(term)"
    in
    string.trimEnd (start ++ string.join margin (wrap (80 - column) meaning))
  in
  if #rows == 0 then [] else [string.join "\n" (["\(heading):"] ++ array.map line rows)];

private spelling (entry: Entry) : String =
  string.trim (string.join ", " entry.names ++ " " ++ entry.placeholder);

private helpOf (path: String) (about: String) (syntax: Syntax) : String =
  let inUsage (entry: Entry) =
    match entry.occurrence with
    | Once =>
      string.trim (option.withDefault "" (array.last entry.names) ++ " " ++ entry.placeholder)
    | AtMostOnce => "[\(entry.placeholder)]"
    | AnyNumber => "[\(entry.placeholder)...]"
  in
  let needed = array.filter (\it -> it.occurrence == Once) !syntax.options ++ !syntax.operands in
  let words = ["usage:"; path; "[OPTION...]"] ++ array.map inUsage needed in
  let usage =
    string.join " " (words ++ (if #(!syntax.commands) > 0 then ["COMMAND ..."] else []))
  in
  let rows = array.map (\(entry: Entry) -> (spelling entry; entry.help)) in
  string.join "\n\n" (
    [usage]
      ++ (if about == "" then [] else [about])
      ++ section "Commands" (array.map (\it -> (it.name; it.about)) !syntax.commands)
      ++ section "Operands" (rows !syntax.operands)
      ++ section "Options" (rows !syntax.options)
  );

-- Near misses

-- How many characters must be added, removed, changed or swapped with a neighbour.
private distance (from: String) (to: String) : Int =
  let (a; b) = (string.codePoints from; string.codePoints to) in
  let width = #b + 1 in
  letrec costs : [Int] =
    array.delayed
      (\cell ->
        let (i; j) = (cell / width; cell % width) in
        let before (back: Int) (left: Int) = costs !! (cell - back * width - left) in
        if i == 0 || j == 0 then i + j
        else if a !! (i - 1) == b !! (j - 1) then before 1 1
        else
          let isSwap =
            i > 1 && j > 1 && a !! (i - 1) == b !! (j - 2) && a !! (i - 2) == b !! (j - 1)
          in
          1 + min (min (before 1 0) (before 0 1)) (if isSwap then before 2 2 else before 1 1))
      ((#a + 1) * width)
  in
  costs !! (#costs - 1);

-- The end of a message that suggests the nearest of the names, if one is near.
private suggestion (written: String) (names: [String]) : String =
  let bare (name: String) = string.toLower (string.dropWhile (\code -> code == 45) name) in
  let word = string.take 40 (bare written) in
  let cost (name: String) =
    if string.length word > 1 && string.startsWith word (bare name) then 0
    else distance word (bare name)
  in
  match array.minimum (\(_; a) (_; b) -> a - b) (array.map (\name -> (name; cost name)) names) with
  | Some (name; least) if 3 * least <= string.length word => "; did you mean \(name)?"
  | _ => "";

-- Reading

-- What a command line comes to: a value, the text that `--help` or `--version` asks for, or what is
-- wrong with it.
type Outcome R = | Parsed R | Help String | Mistake String;

-- Why reading ends early.
private type Stop = Outcome Bot;

private mistake (message: String) : Result Bot Stop = Err (Mistake message);

private give (name: String) (entry: Entry) (argument: String) : Result () Stop =
  match entry.accept argument with
  | Ok () => Ok ()
  | Err expected => mistake "\(name) needs \(expected), not `\(argument)`";

-- Hands the arguments to the operands in order. Those that must have one are sure of it.
private distribute (entries: [Entry]) (arguments: [String]) : Result () Stop =
  match (entries; arguments) with
  | ([]; []) => Ok ()
  | ([]; [extra; ..]) => mistake "`\(extra)` is one argument too many"
  | ([{ occurrence = Once; placeholder }; ..]; []) => mistake "\(placeholder) is missing"
  | ([entry; ..others]; _) =>
    let spare = max 0 (#arguments - array.count (\it -> it.occurrence == Once) others) in
    let count =
      match entry.occurrence with
      | Once => 1
      | AtMostOnce => min 1 spare
      | AnyNumber => spare
    in
    let Ok _ <-
      array.take count arguments |> array.map (give entry.placeholder entry) |> result.collect
    in
    distribute others (array.drop count arguments);

-- What has been read so far: the program with its subcommands, what the last of those does, the
-- names of the options, and the operands.
private type Progress = { path: String; about: String; given: [String]; operands: [String] };

private finish (syntax: Syntax) (progress: Progress) : Result () Stop =
  let isGiven (name: String) = array.contains equal name progress.given in
  let isMissing (entry: Entry) = entry.occurrence == Once && not (array.any isGiven entry.names) in
  let commandNames = array.map (\it -> it.name) !syntax.commands in
  match array.find isMissing !syntax.options with
  | _ if #commandNames > 0 =>
    mistake ("a command is missing: one of " ++ string.join ", " commandNames)
  | Some entry => mistake "\(spelling entry) is missing"
  | None => distribute !syntax.operands progress.operands;

private readOperand (syntax: Syntax) (progress: Progress) (word: String) : Result Progress Stop =
  let commands = !syntax.commands in
  match array.find (\it -> it.name == word) commands with
  | Some { about; choose } =>
    syntax.commands := [] >>
    choose () >>
    Ok { progress with path = "\(progress.path) \(word)"; about = about }
  | None if #commands == 0 => Ok { progress with operands = progress.operands ++ [word] }
  | None =>
    mistake "there is no command `\(word)`\(suggestion word (array.map (\it -> it.name) commands))";

-- The options that every program has, under the names that it leaves free, each with its text.
private builtIn (program: Program) (syntax: Syntax) (progress: Progress) : [(Entry; () -> String)] =
  let taken = array.flatMap (\it -> it.names) !syntax.options in
  let entry (names: [String]) (help: String) : Entry = {
    names = array.filter (\name -> not (array.contains equal name taken)) names;
    placeholder = "";
    help;
    occurrence = AnyNumber;
    accept (_: String) = Ok ();
  } in
  let version : [(Entry; () -> String)] =
    match program.version with
    | (number: String) => [
      (entry ["--version"] "show the version"; \() -> "\(program.name) \(number)");
    ]
    | () => []
  in
  let help = entry ["-h"; "--help"] "show this help" in
  let all =
    !syntax.options
      ++ array.filter (\it -> #it.names > 0) ([help] ++ array.map (\(it; _) -> it) version)
  in
  [(help; \() -> helpOf progress.path progress.about { syntax with options = ref all })] ++ version;

-- Reads the option that `word` starts with, and gives its name and the arguments that are left.
private readOption
    (program: Program)
    (syntax: Syntax)
    (progress: Progress)
    (word: String)
    (rest: [String])
    : Result (String; [String]) Stop =
  let isLong = string.startsWith "--" word in
  let (name; attached) : (String; Option String) =
    match string.splitOnce "=" word with
    | Some { before; after } if isLong => (before; Some after)
    | _ if isLong || string.length (string.take 3 word) == 2 => (word; None)
    | _ => (string.take 2 word; Some (string.drop 2 word))
  in
  let isNamed (entry: Entry) = array.contains equal name entry.names in
  match (array.find isNamed !syntax.options; attached; rest) with
  | (None; _; _) => (
    let standard = builtIn program syntax progress in
    match array.find (\(entry; _) -> isNamed entry) standard with
    | Some (_; answer) => Err (Help (answer ()))
    | None =>
      let all = !syntax.options ++ array.map (\(entry; _) -> entry) standard in
      let hint = suggestion (if isLong then name else word) (array.flatMap (\it -> it.names) all) in
      mistake "there is no option \(name)\(hint)"
  )
  | (Some { placeholder = "" }; Some _; _) if isLong => mistake "\(name) takes no value"
  | (Some { placeholder = "" }; Some more; _) if string.startsWith "-" more =>
    mistake "\(word) is not a group of options"
  | (Some ({ placeholder = "" } as entry); more; _) =>
    let Ok () <- give name entry "" in
    Ok (name; array.map (\flags -> "-" ++ flags) (option.toArray more) ++ rest)
  | (Some entry; Some value; others) | (Some entry; None; [value; ..others]) =>
    let Ok () <- give name entry value in Ok (name; others)
  | (Some entry; None; []) => mistake "\(name) needs a value, \(entry.placeholder)";

-- What some arguments come to. It prints nothing, and so suits a test.
--
--     cli.read { name = "a"; about = "Does b."; version = "1.0" } cli.nothing ["--version"]
--       --> Help "a 1.0"
pure read R (program: Program) (description: Description R) (arguments: [String]) : Outcome R =
  let syntax : Syntax = {
    options = ref ([] : [Entry]);
    operands = ref ([] : [Entry]);
    commands = ref ([] : [Subcommand]);
  } in
  let value = description syntax in
  letrec from (takesOptions: Bool) (progress: Progress) (left: [String]) : Result () Stop =
    match left with
    | [] => finish syntax progress
    | ["--"; ..rest] if takesOptions => from false progress rest
    | [word; ..rest] if takesOptions && word != "-" && string.startsWith "-" word =>
      let Ok (name; others) <- readOption program syntax progress word rest in
      from true { progress with given = progress.given ++ [name] } others
    | [word; ..rest] =>
      let Ok next <- readOperand syntax progress word in from takesOptions next rest
  in
  let start : Progress = {
    path = program.name;
    about = program.about;
    given = [];
    operands = [];
  } in
  match from true start arguments with
  | Ok () => Parsed (value ())
  | Err stop => stop;

-- Ends the program with status 2, after writing what is wrong with its arguments to standard error.
-- It is for a mistake that no description can see, such as two options that exclude each other.
--
--     let { lines } = cli.parse head options in
--     if lines > 100 then cli.refuse head "that is too many lines" else lines  --> 10
refuse (program: Program) (message: String) : Bot =
  io.writeLine "\(program.name): \(message)\nTry `\(program.name) --help`." io.stderr >>
  process.exit 2;

-- The value of the program's own arguments. If they ask for help, it prints that and ends the
-- program; if they have a mistake, it ends the program as `refuse` does.
--
--     cli.parse head options  --> { verbose = false; lines = 10; files = [] }
parse R (program: Program) (description: Description R) : R =
  match read program description process.arguments with
  | Parsed value => value
  | Help text => println text >> process.exit 0
  | Mistake message => refuse program message;
