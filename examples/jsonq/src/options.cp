-- The command line.

import std.array;
import std.int;
import std.option;
import std.string;

usage : String = string.join "\n" [
  "usage: jsonq [OPTION...] [QUERY [FILE...]]";
  "";
  "Prints what QUERY finds in each FILE, or in standard input. The query . formats the whole.";
  "";
  "  -c, --compact    put each result on one line";
  "  --indent WIDTH   indent by WIDTH spaces, not 2";
  "  -r, --raw        print strings without quotes";
  "  -l, --lines      read a value from each line";
  "";
  "Paths:      .  .key  .\"any key\"  .[0]  .[-1]  .[]";
  "Operators:  |  ,  or  and  ==  !=  <  <=  >  >=";
  "Values:     [f]  {key: f, key}  \"text\"  1.5  true  false  null";
  "Functions:  keys  length  not  reverse  sort  type  map(f)  select(f)  sort_by(f)";
];

-- `operands` are the query and the files.
type Options = { help: Bool; indent: Int; raw: Bool; lines: Bool; operands: [String] };

private read (options: Options) (arguments: [String]) : Result Options String =
  if #arguments == 0 then ok options
  else
    let first = arguments !! 0 in
    let rest = array.drop 1 arguments in
    if first == "--" then ok { options with operands = options.operands ++ rest }
    else if first == "-h" || first == "--help" then ok { options with help = true }
    else if first == "-c" || first == "--compact" then read { options with indent = 0 } rest
    else if first == "-r" || first == "--raw" then read { options with raw = true } rest
    else if first == "-l" || first == "--lines" then read { options with lines = true } rest
    else if first == "--indent" then
      let width = option.withDefault (-1) (option.andThen int.parse (array.first rest)) in
      if width < 0 || width > 16 then err "--indent needs a width from 0 to 16"
      else read { options with indent = width } (array.drop 1 rest)
    else if first != "-" && string.startsWith "-" first then err ("there is no option " ++ first)
    else read { options with operands = options.operands ++ [first] } rest;

-- The options, or what is wrong with them.
parse (arguments: [String]) : Result Options String =
  read { help = false; indent = 2; raw = false; lines = false; operands = [] } arguments;
