-- Reads a CSV file a row at a time, and totals the rows that match.

import options (Options);
import sheet;
import std.array;
import std.bytes;
import std.cli;
import std.csv (Error);
import std.fs;
import std.io;
import std.option;
import std.process;
import std.regex;
import totals;

complain (message: String) : () = io.writeLine "csvtotal: \(message)" io.stderr;

printRows (rows: [[String]]) : () = print (csv.formatForSpreadsheet rows);

-- Some systems write `é` as `e` and an accent, which is other text to a pattern.
looseAccent = regex.of "[\\x{300}-\\x{36F}]";

-- A function that notes the first row with such an accent.
accentChecker (note: Error -> ()) : Int -> [String] -> () =
  let hasNoted = ref false in
  let message = "an accent is a character of its own here, so it may match and group differently" in
  \line fields ->
    if not !hasNoted && array.any (regex.matches looseAccent) fields then
      (hasNoted := true >> note { line; message });

report (chosen: Options) (note: Error -> ()) (input: io.Reader) : Result () Error =
  bytes.decodeAs chosen.encoding input >>
  let rows =
    match chosen.separator with
    | Some separator => csv.readerWith separator input
    | None => csv.reader input
  in
  let names = [chosen.column] ++ option.toArray chosen.within ++ option.toArray chosen.by in
  let Ok table <- sheet.start names note input rows in
  let columnOf (name: String) = sheet.indexOf name table in
  let (summed; within; by) =
    (columnOf chosen.column; option.map columnOf chosen.within; option.map columnOf chosen.by)
  in
  let sums = totals.create chosen.mark in
  let checkAccents = accentChecker note in
  let visit { line: Int; fields: [String] } : Result () Error =
    let field (index: Int) = fields !! index in
    let searched = option.map (\index -> [field index]) within |> option.withDefault fields in
    checkAccents line fields >>
    if array.any (regex.matches chosen.pattern) searched then
      (if chosen.showsRows then printRows [fields]) >>
      totals.add (option.map field by |> option.withDefault "") line (field summed) sums
    else Ok (totals.observe (field summed) sums)
  in
  letrec visitAll () : Result () Error =
    match sheet.next table with
    | Ok (Some row) => let Ok () <- visit row in visitAll ()
    | Ok None => Ok ()
    | Err failure => Err failure
  in
  (if chosen.showsRows then printRows [table.header]) >>
  let Ok () <- visitAll () in
  let Ok groups <- totals.finish sums in
  (if chosen.showsRows then printRows [[]]) >>
  Ok (printRows (
    match (chosen.by; groups) with
    | (Some name; _) => [[name; "rows"; "total"]] ++ groups
    | (None; [[_; ..figures]]) => [["rows"; "total"]; figures]
    | (None; _) => [["rows"; "total"]; ["0"; "0"]]
  ));

let chosen = cli.parse options.program options.description in
let (name; opened) : (String; Result io.Reader io.Error) =
  match chosen.file with
  | None | Some "-" => ("standard input"; Ok io.stdin)
  | Some file => (file; fs.openReader file)
in
let note (it: Error) = complain "\(name):\(csv.describe it)" in
match opened with
| Err { message } => complain message >> process.exit 1
| Ok input =>
  match report chosen note input with
  | Ok () => ()
  | Err failure => note failure >> process.exit 1
