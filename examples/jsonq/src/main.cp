-- Reads JSON, runs a query on it and prints the results.

import filter (Filter);
import options (Options);
import query;
import std.array;
import std.fs;
import std.io;
import std.json (Value);
import std.parser;
import std.process;
import std.string;

stop (status: Int) (message: String) : Bot =
  io.writeLine ("jsonq: " ++ message) io.stderr >> process.exit status;

show (chosen: Options) (value: Value) : () =
  switch (if chosen.raw then json.toText value else none) as text
    case Some String => println text.value
    case None => json.write chosen.indent value io.stdout >> println "";

-- Answers for a text that follows `skipped` lines of its file.
answer (chosen: Options) (run: Filter) (file: String) (skipped: Int) (text: String) : () =
  switch json.parse text as parsed
    case Err json.Error => stop 1 (
      file ++ ":" ++ json.describe { parsed.error with line = skipped + parsed.error.line }
    )
    case Ok Value =>
      switch run parsed.value as outcome
        case Ok [Value] => array.forEach (show chosen) outcome.value
        case Err String => stop 1 (file ++ ": " ++ outcome.error);

answerAll (chosen: Options) (run: Filter) (file: String) (reader: io.Reader) : () =
  let answerLine (skipped: Int) (line: String) =
    (if string.trimStart line == "" then () else answer chosen run file skipped line) >> skipped + 1
  in
  if chosen.lines then ignore (io.foldLines answerLine 0 reader)
  else answer chosen run file 0 (io.readAll reader);

answerFile (chosen: Options) (run: Filter) (file: String) : () =
  if file == "-" then answerAll chosen run "standard input" io.stdin
  else
    switch fs.openReader file as opened
      case Ok io.Reader => answerAll chosen run file opened.value >> io.closeReader opened.value
      case Err io.Error => stop 1 opened.error.message;

start (chosen: Options) : () =
  let files = if #chosen.operands > 1 then array.drop 1 chosen.operands else ["-"] in
  switch query.parse (if #chosen.operands == 0 then "." else chosen.operands !! 0) as parsed
    case Ok Filter => array.forEach (answerFile chosen parsed.value) files
    case Err parser.Error => stop 2 ("query:" ++ parser.describe parsed.error);

switch options.parse process.arguments as parsed
  case Ok Options => (if parsed.value.help then println options.usage else start parsed.value)
  case Err String => stop 2 (parsed.error ++ "\n" ++ options.usage)
