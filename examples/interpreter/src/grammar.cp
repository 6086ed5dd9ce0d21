-- Ties the syntax of any features into one grammar.

open core;
import std.array;
import std.char;
import std.int;
import std.parser (Parser, between, choice, symbol);
import std.string;

private identifier (keywords: [String]) : Parser String =
  let word =
    parser.takeWhile1 "a name" (\code -> char.isAlphanumeric code || code == char.code "_")
  in
  let isName (text: String) =
    not (char.isDigit (char.code text) || array.contains equal text keywords)
  in
  parser.token (
    parser.filterMap "a name" (\(text: String) -> if isName text then Some text else None) word
  );

-- Expressions whose operators are of this level or a higher one.
private from E (level: Int) (operators: [Operator E]) (operand: Parser E) : Parser E =
  let split = array.partition (\(it: Operator E) -> it.level <= level) operators in
  let longestFirst =
    array.sortBy (\(it: Operator E) -> -(string.length it.sign)) int.compare split.accepted
  in
  let signs =
    array.map (\(it: Operator E) -> parser.map (\_ -> it.build) (symbol it.sign)) longestFirst
  in
  if #operators == 0 then operand
  else
    parser.chainLeft
      (parser.label "an operator" (choice signs))
      (from (level + 1) split.rejected operand);

-- The rules that the features make together. Each feature is given those same rules.
rules E (features: [Rules E -> Syntax E]) : Rules E = fix whole : Rules E.
  let parts = array.map (\(feature: Rules E -> Syntax E) -> feature whole) features in
  let all A (part: Syntax E -> [A]) = array.flatMap part parts in
  let atoms = [between (symbol "(") (symbol ")") whole.expression] ++ all (\it -> it.atoms) in
  let suffixes = parser.many (choice (all (\it -> it.suffixes))) in
  let attach = array.foldLeft (\(term: E) (suffix: E -> E) -> suffix term) in
  {
    expression = from 1 (all (\it -> it.operators)) whole.operand;
    operand = parser.map2 attach (parser.label "an expression" (choice atoms)) suffixes;
    name = identifier (all (\it -> it.keywords));
  };
