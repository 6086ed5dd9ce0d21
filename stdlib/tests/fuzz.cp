--| Pass
-- Feeds the parsers of `regex` and `csv` random scraps of their syntax. Two arguments, a seed and a
-- number of rounds, make a longer run.
import std.array;
import std.csv;
import std.int;
import std.option;
import std.process;
import std.random;
import std.regex;
import std.string;
import std.test;

argument (index: Int) (default: Int) : Int =
  array.get index process.arguments |> option.andThen int.parse |> option.withDefault default;

dice = random.create (argument 0 1);

scraps (pieces: [String]) : String =
  array.generate (\_ -> pieces !! random.int 0 #pieces dice) (random.int 0 12 dice)
  |> string.concat;

patternPieces =
  string.characters "aab(((())))[[]]{}\\\\|*+?^$.-,:#=!<>0129é😀 \n\u{0}PpQExuwWdbBzim"
    ++ string.words
      "(?: (?i) (?x) (?-s: (?<n> (?P<m> {2} {0,3} {999,} [:alpha:] [:^ :] \\p{L} \\x{ \\Q \\E [^";

holds (what: String) (input: String) (condition: Bool) : () =
  if not condition then test.fail "\(what), for \([input])";

accepted = ref 0;

tryPattern (pattern: String) : () =
  let text = scraps (string.characters "aaab1 \né😀" ++ [pattern]) in
  holds "an escaped text matches itself" pattern (
    regex.matches (regex.of "^\(regex.escape pattern)$") pattern
  ) >>
  match regex.compile pattern with
  | Err { position } =>
    holds "the error is within" pattern (position >= 0 && position <= string.length pattern)
  | Ok compiled =>
    let all = regex.findAll compiled text in
    let pieces = regex.split compiled text in
    let isInPlace (it: regex.Match) =
      string.slice it.start it.end text == it.text
        && array.all (\group -> string.contains (option.withDefault "" group) it.text) it.groups
    in
    let rejoined = array.zipWith (\piece (it: regex.Match) -> piece ++ it.text) pieces all in
    accepted := !accepted + 1 >>
    holds "matches lie where they say" pattern (array.all isInPlace all) >>
    holds "the searches agree" pattern (
      regex.find compiled text == array.first all && regex.matches compiled text == (#all > 0)
    ) >>
    holds "nothing is lost" pattern (string.concat rejoined ++ pieces !! #all == text);

tryTable (text: String) : () =
  let separator = csv.detect text in
  match csv.parseWith separator text with
  | Err { line } => holds "the error is within" text (line >= 1 && line <= 1 + string.length text)
  | Ok rows => holds "a table reads back" text (
    csv.parseWith separator (csv.formatWith separator rows) == Ok rows
  );

for 0 (argument 1 2000) (\_ ->
  tryPattern (scraps patternPieces) >>
  tryTable (scraps (string.characters "a\"\"\",,;|\t\r\n é\u{FEFF}\u{0}" ++ ["sep="]))) >>
test.assert (!accepted > argument 1 2000 / 10)
