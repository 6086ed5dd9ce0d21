-- Answers each line of its input, a JSON array of strings, with a line of JSON.

import std.array;
import std.csv;
import std.fs;
import std.io;
import std.json (Value);
import std.option;
import std.regex;
import std.result;

strings (texts: [String]) : Value = json.array (array.map json.string texts);

ofMatch (it: regex.Match) : Value =
  let group (text: Option String) = option.map json.string text |> option.withDefault json.null in
  json.array (
    [json.int it.start; json.int it.end; json.string it.text] ++ array.map group it.groups
  );

search (pattern: regex.Regex) (text: String) : Value = json.array [
  json.bool (regex.matches pattern text);
  json.array (regex.find pattern text |> option.toArray |> array.map ofMatch);
  json.array (regex.findAll pattern text |> array.map ofMatch);
  strings (regex.split pattern text);
  json.string (regex.replace pattern "<$0>" text);
];

ofRows (parsed: Result [[String]] csv.Error) : Value =
  match parsed with
  | Ok rows => json.array (array.map strings rows)
  | Err _ => json.null;

streamed (separator: String) (text: String) : Value =
  let orFail A (outcome: Result A io.Error) : A = result.expect (\it -> it.message) outcome in
  orFail (fs.writeText "table.csv" text) >>
  let file = orFail (fs.openReader "table.csv") in
  let add (rows: [Value]) (row: csv.Row) =
    rows ++ [json.array [json.int row.line; strings row.fields]]
  in
  let rows = csv.foldRows add [] (csv.readerWith separator file) in
  io.closeReader file >> result.match json.array (\_ -> json.null) rows;

answer (question: [String]) : Value =
  match question with
  | ["regex"; pattern; ..texts] => (
    match regex.compile pattern with
    | Ok compiled => json.array (array.map (search compiled) texts)
    | Err failure => json.string (regex.describe failure)
  )
  | ["csv"; separator; text] =>
    let parsed = csv.parseWith separator text in
    let written = result.map (csv.formatWith separator) parsed |> result.withDefault "" in
    json.array [ofRows parsed; streamed separator text; json.string written]
  | _ => error "no such question";

io.stdin
|> io.forEachLine (\line ->
  let items =
    result.expect json.describe (json.parse line) |> json.toArray |> option.expect "an array"
  in
  array.filterMap json.toText items |> answer |> json.compact |> println)
