-- Counts words in files or standard input, a piece at a time.

import options (Options);
import std.array;
import std.fs;
import std.io;
import std.process;
import std.string;
import words;

complain (message: String) : () = io.writeLine ("wordfreq: " ++ message) io.stderr;

-- Whether the file could be read.
count (tally: words.Tally) (file: String) : Bool =
  if file == "-" then io.forEachChunk (words.add tally) io.stdin >> true
  else
    switch fs.openReader file as opened
      case Ok io.Reader =>
        io.forEachChunk (words.add tally) opened.value >> io.closeReader opened.value >> true
      case Err io.Error => complain opened.error.message >> false;

report (counts: [words.Count]) : () =
  let width = if #counts == 0 then 0 else string.length (toString (counts !! 0).value) in
  array.forEach
    (\(it: words.Count) -> println (string.padStart width " " (toString it.value) ++ " " ++ it.key))
    counts;

run (chosen: Options) : () =
  let tally = words.create () in
  let files = if #chosen.files == 0 then ["-"] else chosen.files in
  let read = array.count (count tally) files in
  report (array.take chosen.top (words.ranking tally)) >>
  if read < #files then process.exit 1 else ();

switch options.parse process.arguments as parsed
  case Ok Options => (if parsed.value.help then println options.usage else run parsed.value)
  case Err String => complain (parsed.error ++ "\n" ++ options.usage) >> process.exit 2
