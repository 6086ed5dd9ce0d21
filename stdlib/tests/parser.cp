--| Pass
-- Backtracking, error messages, long inputs and the extension of grammars.

import std.array;
import std.char;
import std.parser (Parser, choice, keepLeft, keepRight, literal, many, natural, symbol, token);
import std.result;
import std.string;
import std.test;

gives A (show: A -> String) (read: Parser A) (text: String) (expected: String) : () =
  test.equal expected (result.match show parser.describe (parser.parse read text));

number (n: Int) = toString n;
word (text: String) = text;
size A (items: [A]) = toString (#items);

sums = trait [self: { atom: Parser Int; sum: Parser Int }] => {
  atom = choice [token natural; parser.between (symbol "(") (symbol ")") self.sum];
  sum = parser.chainLeft (parser.map (\_ (a: Int) (b: Int) -> a + b) (symbol "+")) self.atom;
};

withDozens = trait inherits sums => {
  override atom = choice [super.atom; parser.map (\_ -> 12) (parser.keyword "dozen")];
};

type ListSig<G> = { Commas: G -> G };

lists = trait implements ListSig<parser.Parsing String> => {
  (Commas item).parser =
    parser.map (array.concat @String) (parser.separated (literal ",") item.parser);
};

letters =
  open new parser.parsing @String , lists in
  (Commas (
    Build (\text _ -> string.toUpper text) (Choice [Literal "ab"; Class "a letter" char.isLetter])
  )).parser;

notation =
  open new parser.notating @Int in
  parser.grammar (Rule "pair" (
    let bit = Rule "bit" (Choice [Literal "\""; Class "a digit" char.isDigit]) in
    Sequence [bit; bit]
  ));

plain = (new sums).sum;

gives word (choice [keepRight (literal "a") (literal "b"); literal "ac"]) "ac" "ac" >>
gives
  word
  (choice [keepRight (literal "a") (literal "b"); literal "x"])
  "a\n"
  "1:2: expected `b`, found the end of the line" >>
gives number plain "(1 +\n é)" "2:2: expected a number or `(`, found `é`" >>
gives number plain "1 2" "1:3: expected `+` or the end of the text, found `2`" >>
gives
  number
  plain
  "99999999999999999999"
  "1:1: expected a smaller number or `(`, found `99999999999999999999`" >>
gives
  number
  (parser.label "a sum" plain)
  "(1"
  "1:3: expected `+` or `)`, found the end of the text" >>
gives number (choice ([] : [Parser Int])) "\t" "1:1: expected something else, found U+0009" >>
gives (size @String) (many parser.spaces) "" "0" >>
gives
  (size @Int)
  (parser.separated (symbol ",") natural)
  "1,"
  "1:3: expected a number, found the end of the text" >>
gives number plain (string.repeat 100000 "1 + " ++ "1") "100001" >>
gives number plain (string.repeat 20000 "(" ++ "7" ++ string.repeat 20000 ")") "7" >>
gives number (new withDozens).sum "1 + (dozen + 2)" "15" >>
gives
  number
  (new withDozens).sum
  "dozens"
  "1:1: expected a number, `(` or `dozen`, found `dozens`" >>
gives (string.join " ") (keepLeft letters parser.end) "ab,é" "AB É" >>
test.equal "pair = bit bit ;\nbit = ( \"\\\"\" | ? a digit ? ) ;\n" notation
