-- The command line.

import amount (Mark);
import std.bytes (Encoding, Order);
import std.cli;
import std.regex;
import std.result;
import std.string;

program : cli.Program = {
  name = "csvtotal";
  version = "0.1.0";
  about =
    "Totals a column of a CSV file over the rows in which some field matches a pattern.\n"
      ++ "Columns are named as in the file's header, in either case.";
};

private encodings : [(String; Encoding)] = [
  ("utf-8"; Utf8);
  ("utf-16le"; Utf16 LittleEndian);
  ("utf-16be"; Utf16 BigEndian);
  ("latin-1"; Latin1);
  ("windows-1252"; Windows1252);
];

private marks : [(String; Mark)] = [("point"; Point); ("comma"; Comma)];

private separator : cli.Conversion String = \text ->
  if text == "tab" then Ok "\t"
  else if string.length text == 1 && not (string.contains text "\"\r\n") then Ok text
  else Err "one character, or `tab`";

private pattern : cli.Conversion regex.Regex = \text ->
  regex.compile text
  |> result.mapError (\failure -> "a regular expression (at \(regex.describe failure))");

type Options = {
  within: Option String;
  by: Option String;
  showsRows: Bool;
  separator: Option String;
  encoding: Encoding;
  mark: Option Mark;
  pattern: regex.Regex;
  column: String;
  file: Option String;
};

description : cli.Description Options =
  cli.optional "--in COLUMN" "match only in this column" cli.text (\within -> { within })
    , cli.optional "--by COLUMN" "give a total for each of its values" cli.text (\by -> {
      by;
    })
    , cli.flag "-r --rows" "print the matching rows before the totals" (\showsRows -> { showsRows })
    , cli.optional
      "-s --separator CHARACTER"
      "what divides the fields, if it is not found"
      separator
      (\separator -> { separator })
    , cli.option
      "-e --encoding NAME"
      "of a file with no byte-order mark, if not utf-8"
      (cli.oneOf encodings)
      Utf8
      (\encoding -> { encoding })
    , cli.optional
      "-d --decimal MARK"
      "point or comma, if the numbers leave it open"
      (cli.oneOf marks)
      (\mark -> { mark })
    , cli.operand
      "PATTERN"
      "a regular expression; (?i) ignores case, and . takes every row"
      pattern
      (\pattern -> { pattern })
    , cli.operand "COLUMN" "the numbers to total" cli.text (\column -> { column })
    , cli.optionalOperand "FILE" "what to read, if not standard input" cli.text (\file -> { file });
