-- Reads JSON, runs a query on it and prints the results.

import filter (Filter);
import options (Options);
import query;
import std.array;
import std.cli;
import std.fs;
import std.io;
import std.json (Value);
import std.option;
import std.parser;
import std.process;
import std.string;

complain (message: String) : () = io.writeLine "jsonq: \(message)" io.stderr;

stop (status: Int) (message: String) : Bot = complain message >> process.exit status;

show (chosen: Options) (value: Value) : () =
  match value with
  | (text: String) if chosen.raw => println text
  | _ => json.write (if chosen.compact then 0 else chosen.indent) value io.stdout >> println "";

-- Answers for a text that follows `skipped` lines of its file.
answer (chosen: Options) (run: Filter) (file: String) (skipped: Int) (text: String) : () =
  match json.parse text with
  | Err failure => stop 1 "\(file):\(json.describe { failure with line = skipped + failure.line })"
  | Ok value =>
    match run value with
    | Ok results => array.forEach (show chosen) results
    | Err reason => stop 1 "\(file): \(reason)";

answerAll (chosen: Options) (run: Filter) (file: String) (reader: io.Reader) : () =
  let hasWarned = ref false in
  let answerText (skipped: Int) (text: String) =
    (
      match io.firstReplaced reader with
      | Some { line; column } if not !hasWarned =>
        hasWarned := true >>
        complain
          "\(file):\(line):\(column): the text is not valid UTF-8 or UTF-16; U+FFFD stands in"
      | _ => ()
    ) >>
    answer chosen run file skipped text
  in
  let answerLine (skipped: Int) (line: String) =
    (if string.trimStart line != "" then answerText skipped line) >> skipped + 1
  in
  if chosen.lines then ignore (io.foldLines answerLine 0 reader)
  else answerText 0 (io.readAll reader);

answerFile (chosen: Options) (run: Filter) (file: String) : () =
  if file == "-" then answerAll chosen run "standard input" io.stdin
  else
    match fs.openReader file with
    | Ok reader => answerAll chosen run file reader >> io.closeReader reader
    | Err { message } => stop 1 message;

let chosen = cli.parse options.program options.description in
match query.parse (option.withDefault "." chosen.query) with
| Ok run =>
  array.forEach (answerFile chosen run) (if #chosen.files == 0 then ["-"] else chosen.files)
| Err failure => stop 2 "query:\(parser.describe failure)"
