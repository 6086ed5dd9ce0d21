-- The command line.

import std.array;
import std.int;
import std.option;
import std.string;

usage : String =
  "usage: wordfreq [-n COUNT | --all] [FILE...]\n\n"
    ++ "Lists the commonest words, 10 unless told otherwise, without regard to case.\n"
    ++ "With no FILE, or for -, it reads standard input.";

type Options = { help: Bool; top: Int; files: [String] };

private read (options: Options) (arguments: [String]) : Result Options String =
  if #arguments == 0 then ok options
  else
    let first = arguments !! 0 in
    let rest = array.drop 1 arguments in
    if first == "--" then ok { options with files = options.files ++ rest }
    else if first == "-h" || first == "--help" then ok { options with help = true }
    else if first == "--all" then read { options with top = int.largest } rest
    else if first == "-n" then
      let top = option.withDefault (-1) (option.andThen int.parse (array.first rest)) in
      if top < 0 then err "-n needs a count, such as 20"
      else read { options with top = top } (array.drop 1 rest)
    else if first != "-" && string.startsWith "-" first then err ("there is no option " ++ first)
    else read { options with files = options.files ++ [first] } rest;

-- The options, or what is wrong with them.
parse (arguments: [String]) : Result Options String =
  read { help = false; top = 10; files = [] } arguments;
