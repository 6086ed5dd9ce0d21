-- The grammar of queries, which is a part of jq's.

import filter (Filter);
import std.array;
import std.char;
import std.json (Member, Value);
import std.parser (
  Parser, between, chainLeft, choice, keepRight, keyword, literal, many, symbol, token
);
import std.result;
import std.string;

private name : Parser String =
  parser.takeWhile1 "a name" (\code -> char.isAlphanumeric code || code == char.code "_");

-- The text that a parser reads, as JSON.
private asJson A (what: String) (spelling: Parser A) : Parser Value =
  let read (found: { text: String }) = result.toOption (json.parse found.text) in
  parser.filterMap what read (parser.withText spelling);

private quoted : Parser Value =
  let isPlain (code: Int) = code != char.code "\"" && code != char.code "\\" in
  let escape = keepRight (literal "\\") (parser.character "a character" (\_ -> true)) in
  asJson "a string" (
    between (literal "\"") (literal "\"") (many (choice [escape; parser.character "text" isPlain]))
  );

private number : Parser Value =
  let isPart (code: Int) = char.isAlphanumeric code || string.contains (char.text code) ".+-" in
  asJson "a number" (parser.takeWhile1 "a number" isPart);

private key : Parser String = token (choice [name; parser.filterMap "a string" json.toText quoted]);

private giving A B (value: B) (read: Parser A) : Parser B = parser.map (\_ -> value) read;

-- subscript = "[" [integer | string] "]"
private subscript : Parser Filter =
  between
    (symbol "[")
    (symbol "]")
    (token (choice [
      parser.map filter.item (parser.filterMap "an index" json.toInt number);
      parser.map filter.field (parser.filterMap "a string" json.toText quoted);
      parser.succeed filter.parts;
    ]));

-- step = "." key | ["."] subscript
private step : Parser Filter =
  choice [keepRight (literal ".") (choice [parser.map filter.field key; subscript]); subscript];

-- member = key [":" disjunction]
private member : Parser (Member Filter) =
  let rest (label: String) : Parser (Member Filter) =
    let value = choice [keepRight (symbol ":") disjunction; parser.succeed (filter.field label)] in
    parser.map (\(it: Filter) -> { key = label; value = it }) value
  in
  parser.andThen rest key;

private parenthesised : Parser Filter = between (symbol "(") (symbol ")") pipeline;

private function : Parser Filter =
  let plain (it: Member Filter) = giving it.value (keyword it.key) in
  let applied (it: Member (Filter -> Filter)) =
    keepRight (keyword it.key) (parser.map it.value parenthesised)
  in
  choice (array.map plain filter.plain ++ array.map applied filter.applied);

private primary : Parser Filter = parser.label "a filter" (choice [
  keepRight (literal ".") (choice [parser.map filter.field key; giving filter.same parser.spaces]);
  parenthesised;
  between
    (symbol "[")
    (symbol "]")
    (choice [parser.map filter.collect pipeline; parser.succeed (filter.constant (json.array []))]);
  between
    (symbol "{")
    (symbol "}")
    (parser.map filter.object (parser.separated (symbol ",") member));
  function;
  parser.map filter.constant (token (choice [quoted; number]));
]);

-- term = primary {step}
private term : Parser Filter = parser.map2 (array.foldLeft filter.pipe) primary (many step);

private relation (sign: String) (holds: Int -> Bool) =
  giving (filter.comparison holds) (symbol sign);

private comparison : Parser Filter =
  let operator = choice [
    relation "==" (\order -> order == 0);
    relation "!=" (\order -> order != 0);
    relation "<=" (\order -> order <= 0);
    relation ">=" (\order -> order >= 0);
    relation "<" (\order -> order < 0);
    relation ">" (\order -> order > 0);
  ] in
  chainLeft (parser.label "a comparison" operator) term;

private conjunction : Parser Filter =
  chainLeft (giving (filter.connective false) (keyword "and")) comparison;

private disjunction : Parser Filter =
  chainLeft (giving (filter.connective true) (keyword "or")) conjunction;

private pipeline : Parser Filter =
  chainLeft
    (giving filter.pipe (symbol "|"))
    (chainLeft (giving filter.both (symbol ",")) disjunction);

-- The filter that a query means, or its first mistake.
parse (text: String) : Result Filter parser.Error =
  parser.parse (keepRight parser.spaces pipeline) text;
