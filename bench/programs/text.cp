-- Counts the rows and fields of a CSV file, or the matches and groups of a pattern in a text file.

import std.csv;
import std.fs;
import std.io;
import std.process;
import std.regex;
import std.result;

must A (outcome: Result A io.Error) : A = result.expect (\it -> it.message) outcome;

let (count; parts) : (Int; Int) =
  match process.arguments with
  | [file] =>
    csv.readerWith "," (must (fs.openReader file))
    |> csv.foldRows (\(rows; fields) row -> (rows + 1; fields + #row.fields)) (0; 0)
    |> result.expect csv.describe
  | [pattern; file] =>
    must (fs.readText file)
    |> regex.foldMatches
      (\(all; groups) it -> (all + 1; groups + #it.groups))
      (0; 0)
      (regex.of pattern)
  | _ => error "expected a file, or a pattern and a file"
in
println "\(count) \(parts)"
