-- Counts words in files or standard input, a piece at a time.

import options;
import std.array;
import std.cli;
import std.fs;
import std.io;
import std.process;
import std.string;
import words (Count, Tally);

complain (message: String) : () = io.writeLine "wordfreq: \(message)" io.stderr;

countFrom (tally: Tally) (name: String) (reader: io.Reader) : () =
  let hasNul = ref false in
  let add (text: String) =
    hasNul := !hasNul || string.contains "\u{0}" text >> words.add tally text
  in
  io.forEachChunk add reader >>
  match io.firstReplaced reader with
  | _ if !hasNul => complain "\(name): this is not text, or is UTF-16 with no byte-order mark"
  | Some { line; column } =>
    complain
      "\(name):\(line):\(column): the text is not valid UTF-8 or UTF-16, so words may be split"
  | None => ();

-- Whether the file could be read.
count (tally: Tally) (file: String) : Bool =
  if file == "-" then countFrom tally "standard input" io.stdin >> true
  else
    match fs.openReader file with
    | Ok reader => countFrom tally file reader >> io.closeReader reader >> true
    | Err { message } => complain message >> false;

report (counts: [Count]) : () =
  let width = if #counts == 0 then 0 else string.length (toString (counts !! 0).value) in
  counts
  |> array.forEach (\{ key; value } -> println "\(string.padStart width " " "\(value)") \(key)");

let chosen = cli.parse options.program options.description in
let files = if #chosen.files == 0 then ["-"] else chosen.files in
let tally = words.create () in
let read = array.count (count tally) files in
let ranking = words.ranking tally in
report (if chosen.all then ranking else array.take chosen.top ranking) >>
if read < #files then process.exit 1
