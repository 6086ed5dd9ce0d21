-- The command line.

import std.cli;
import std.string;

program : cli.Program = {
  name = "jsonq";
  version = "0.1.0";
  about = string.join "\n" [
    "Prints what a query finds in JSON. The query . formats the whole.";
    "";
    "Paths:      .  .key  .\"any key\"  .[0]  .[-1]  .[]";
    "Operators:  |  ,  or  and  ==  !=  <  <=  >  >=";
    "Values:     [f]  {key: f, key}  \"text\"  1.5  true  false  null";
    "Functions:  keys  length  not  reverse  sort  type  map(f)  select(f)  sort_by(f)";
  ];
};

type Options = {
  compact: Bool;
  indent: Int;
  raw: Bool;
  lines: Bool;
  query: Option String;
  files: [String];
};

private width : cli.Conversion Int = \text ->
  match cli.natural text with
  | Ok spaces if spaces <= 16 => Ok spaces
  | _ => Err "a width from 0 to 16";

description : cli.Description Options =
  cli.flag "-c --compact" "put each result on one line" (\compact -> { compact })
    , cli.option "--indent WIDTH" "indent by WIDTH spaces, not 2" width 2 (\indent -> { indent })
    , cli.flag "-r --raw" "print strings without quotes" (\raw -> { raw })
    , cli.flag "-l --lines" "read a value from each line" (\lines -> { lines })
    , cli.optionalOperand "QUERY" "what to find, if not ." cli.text (\query -> { query })
    , cli.operands "FILE" "what to read; none, or -, is standard input" cli.text (\files -> {
      files;
    });
