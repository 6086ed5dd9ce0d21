-- Parser combinators. A choice takes the first alternative that matches, and goes back as far as it
-- must to try the next. An error is reported at the furthest place that any alternative reached,
-- with all that could have stood there.
--
--     group : parser.Parser Int = parser.between (parser.symbol "(") (parser.symbol ")") sum;
--     atom : parser.Parser Int = parser.choice [parser.token parser.natural; group];
--     sum : parser.Parser Int =
--       parser.chainLeft (parser.map (\_ (a: Int) (b: Int) -> a - b) (parser.symbol "-")) atom;
--     parser.parse sum "9 - (5 - 1) - 2"  --> { value = 3 }
--     result.mapError parser.describe (parser.parse sum "9 - x")
--       --> { error = "1:5: expected a number or `(`, found `x`" }
--
-- Nothing is remembered, so time is linear only if alternatives part ways soon: take a long common
-- start out of a choice. A rule must not start with itself; `chainLeft` is for that.
--
-- A grammar that is a trait, with a rule to a field, is extended by overriding its rules. One that is
-- written with `Sig` can also be given new operations, as `notating` does.

import std.array;
import std.char;
import std.int;
import std.string;
import std.utf8;

-- Where and why a text does not parse. Lines and columns count from 1, and the byte offset from 0.
type Error = { line: Int; column: Int; offset: Int; message: String };

-- The text, the furthest offset at which a parser failed, and what was expected there.
private type Input = { text: String; furthest: Ref Int; expected: Ref [String] };
private type Match A = { value: A; end: Int };

-- Reads an `A` from the start of a text. Its field is this module's own, and may change; build a
-- new kind of parser with `scan`.
type Parser A = { step: Input -> Int -> Match A | () };

private miss (what: String) (input: Input) (offset: Int) : () =
  if offset > !input.furthest then input.furthest := offset >> input.expected := [what]
  else if offset == !input.furthest then input.expected := !input.expected ++ [what];

private listed (names: [String]) : String =
  match array.filter (\name -> name != "") names |> array.distinct string.compare with
  | [] => "something else"
  | [only] => only
  | all => string.join ", " (array.take (#all - 1) all) ++ " or " ++ all !! (#all - 1);

private foundAt (offset: Int) (text: String) : String =
  match utf8.codeAt offset text with
  | -1 => "the end of the text"
  | 10 | 13 => "the end of the line"
  | 32 => "a space"
  | code if char.isAlphanumeric code =>
    let word = utf8.slice offset (utf8.skipWhile char.isAlphanumeric offset text) text in
    "`\(string.take 20 word)`"
  | code if code > 32 && code < 127 => "`\(char.text code)`"
  | code => "U+" ++ (string.radix 16 code |> string.toUpper |> string.padStart 4 "0");

-- An error as `LINE:COLUMN: MESSAGE`, to follow a file's name.
describe (failure: Error) : String = "\(failure.line):\(failure.column): \(failure.message)";

-- A parser from a function that is given a byte offset and the whole text, and gives a value with
-- the offset of its end. If it gives nothing, `name` was expected.
--
--     let rest (at: Int) (text: String) = Some { value = at; end = utf8.size text } in
--     parser.parse (parser.scan @Int "anything" rest) "abc"  --> { value = 0 }
pure scan A (name: String) (read: Int -> String -> Option { value: A; end: Int }) : Parser A = {
  step (input: Input) (offset: Int) =
    match read offset input.text with
    | Some found => found
    | None => miss name input offset;
};

-- Reads nothing, and gives `value`.
--
--     parser.parse (parser.succeed 1) ""  --> { value = 1 }
succeed A (value: A) : Parser A = {
  step (_: Input) (offset: Int) = { value; end = offset };
};

-- Never matches, and says that `name` was expected.
--
--     result.mapError parser.describe (parser.parse (parser.fail "luck") "!")
--       --> { error = "1:1: expected luck, found `!`" }
pure fail (name: String) : Parser Bot = {
  step (input: Input) (offset: Int) = miss name input offset;
};

-- Reads nothing, and gives the offset in bytes, which `utf8.position` turns into a line and column.
--
--     parser.parse (parser.keepRight (parser.literal "é") parser.offset) "é"  --> { value = 2 }
offset : Parser Int = { step (_: Input) (at: Int) = { value = at; end = at } };

-- Matches at the end of the text.
--
--     parser.parse parser.end ""  --> { value = () }
end : Parser () = scan "the end of the text" (\at text ->
  if at == utf8.size text then Some { value = (); end = at } else None);

-- Reads exactly this text.
--
--     parser.parse (parser.literal "ab") "ab"  --> { value = "ab" }
literal (wanted: String) : Parser String = scan "`\(wanted)`" (\at text ->
  if utf8.matchesAt wanted at text then Some { value = wanted; end = at + utf8.size wanted }
  else None);

-- Reads one character that `test` accepts.
--
--     parser.parse (parser.character "a letter" char.isLetter) "λ"  --> { value = 955 }
character (name: String) (test: Int -> Bool) : Parser Int = scan name (\at text ->
  let code = utf8.codeAt at text in
  if code >= 0 && test code then Some { value = code; end = utf8.next at text } else None);

-- Reads the characters that `keep` accepts, which may be none.
--
--     parser.parse (parser.takeWhile char.isDigit) ""  --> { value = "" }
strict takeWhile (keep: Int -> Bool) : Parser String = {
  step (input: Input) (at: Int) =
    let stop = utf8.skipWhile keep at input.text in
    { value = utf8.slice at stop input.text; end = stop };
};

-- Reads the characters that `keep` accepts, of which there must be one.
--
--     parser.parse (parser.takeWhile1 "a word" char.isLetter) "né"  --> { value = "né" }
takeWhile1 (name: String) (keep: Int -> Bool) : Parser String = scan name (\at text ->
  let stop = utf8.skipWhile keep at text in
  if stop > at then Some { value = utf8.slice at stop text; end = stop } else None);

-- Goes on with a parser that depends on what was read.
--
--     let again (word: String) = parser.literal ("=" ++ word) in
--     parser.parse (parser.andThen again (parser.takeWhile char.isLetter)) "a=a"
--       --> { value = "=a" }
strict andThen A B (f: A -> Parser B) (parser: Parser A) : Parser B = {
  step (input: Input) (at: Int) =
    let (found: Match A) <- parser.step input at in (f found.value).step input found.end;
};

-- Changes what a parser gives. `f` runs when its result is needed.
--
--     parser.parse (parser.map string.length (parser.literal "ab")) "ab"  --> { value = 2 }
map A B (f: A -> B) (parser: Parser A) : Parser B = andThen (\value -> succeed (f value)) parser;

-- Reads two things in turn, and combines them.
--
--     parser.parse (parser.map2 string.repeat parser.natural (parser.literal "o")) "3o"
--       --> { value = "ooo" }
map2 A B C (f: A -> B -> C) (first: Parser A) (second: Parser B) : Parser C =
  andThen (\value -> map (f value) second) first;

-- Reads two things in turn, and gives the first.
--
--     parser.parse (parser.keepLeft parser.natural (parser.literal "px")) "3px"  --> { value = 3 }
keepLeft A B (first: Parser A) (second: Parser B) : Parser A =
  andThen (\value -> andThen (\_ -> succeed value) second) first;

-- Reads two things in turn, and gives the second.
--
--     parser.parse (parser.keepRight (parser.literal "#") parser.natural) "#3"  --> { value = 3 }
keepRight A B (first: Parser A) (second: Parser B) : Parser B = andThen (\_ -> second) first;

-- Reads `inside` with `before` and `after` around it.
--
--     parser.parse (parser.between (parser.literal "<") (parser.literal ">") parser.natural) "<3>"
--       --> { value = 3 }
between L R A (before: Parser L) (after: Parser R) (inside: Parser A) : Parser A =
  keepRight before (keepLeft inside after);

-- The first of the alternatives that matches.
--
--     parser.parse (parser.choice [parser.literal "<="; parser.literal "<"]) "<"
--       --> { value = "<" }
pure choice A (alternatives: [Parser A]) : Parser A = {
  step (input: Input) (at: Int) =
    letrec from (index: Int) : Match A | () =
      if index == #alternatives then miss "" input at
      else let () <- (alternatives !! index).step input at in from (index + 1)
    in
    from 0;
};

-- What the parser gives, or nothing if it does not match.
--
--     parser.parse (parser.optional parser.natural) ""  --> { value = () }
optional A (parser: Parser A) : Parser (Option A) = choice [map Some parser; succeed None];

-- Reads as many as there are. It stops at a match that reads nothing, and leaves that out.
--
--     parser.parse (parser.many (parser.token parser.natural)) "1 2"  --> { value = [1; 2] }
strict many A (parser: Parser A) : Parser [A] = {
  step (input: Input) (start: Int) =
    letrec from (at: Int) (items: [A]) : Match [A] =
      match parser.step input at with
      | (found: Match A) if found.end > at => from found.end (items ++ [found.value])
      | _ => { value = items; end = at }
    in
    from start [];
};

private startingWith A (first: Parser A) (next: Parser A) : Parser [A] =
  map2 (\item items -> [item] ++ items) first (many next);

-- Reads as many as there are, of which there must be one.
--
--     result.isOk (parser.parse (parser.many1 parser.natural) "")  --> false
many1 A (parser: Parser A) : Parser [A] = startingWith parser parser;

-- Reads one or more, with a separator between them.
--
--     parser.parse (parser.separated1 (parser.symbol ",") parser.natural) "1, 2"
--       --> { value = [1; 2] }
separated1 S A (separator: Parser S) (parser: Parser A) : Parser [A] =
  startingWith parser (keepRight separator parser);

-- Reads any number, with a separator between them.
--
--     parser.parse (parser.separated (parser.symbol ",") parser.natural) ""  --> { value = [] }
separated S A (separator: Parser S) (parser: Parser A) : Parser [A] =
  choice [separated1 separator parser; succeed []];

-- Reads operands with operators between them, and combines them from the left.
chainLeft A (operator: Parser (A -> A -> A)) (operand: Parser A) : Parser A =
  let section = map2 (\f right (left: A) -> f left right) operator operand in
  let combine = array.foldLeft (\(left: A) (f: A -> A) -> f left) in
  map2 combine operand (many section);

-- Reads operands with operators between them, and combines them from the right.
--
--     let power = parser.map (\_ -> int.power) (parser.literal "^") in
--     parser.parse (parser.chainRight power parser.natural) "2^3^2"  --> { value = 512 }
chainRight A (operator: Parser (A -> A -> A)) (operand: Parser A) : Parser A =
  let rest (left: A) : Parser A =
    let right = chainRight operator operand in
    choice [map2 (\f -> f left) operator right; succeed left]
  in
  andThen rest operand;

-- Runs a parser, and forgets what it expected.
private quietly A (parser: Parser A) (input: Input) (at: Int) : Match A | () =
  parser.step { text = input.text; furthest = ref 0; expected = ref ([] : [String]) } at;

-- Reads nothing, and matches only where the parser does not.
--
--     let anything = parser.takeWhile (\_ -> true) in
--     let word = parser.keepRight (parser.notAhead (parser.literal "_")) anything in
--     [result.isOk (parser.parse word "a_"); result.isOk (parser.parse word "_a")]
--       --> [true; false]
pure notAhead A (parser: Parser A) : Parser () = {
  step (input: Input) (at: Int) =
    match quietly parser input at with
    | () => { value = (); end = at }
    | _ => miss "" input at;
};

-- The value that `f` makes of what was read. If it gives none, or nothing can be read, `name` was
-- expected at the start.
--
--     let small (n: Int) = if n < 256 then Some n else None in
--     let byte = parser.filterMap "a byte" small parser.natural in
--     result.mapError parser.describe (parser.parse byte "300")
--       --> { error = "1:1: expected a byte, found `300`" }
pure filterMap A B (name: String) (f: A -> Option B) (parser: Parser A) : Parser B = {
  step (input: Input) (at: Int) =
    match quietly parser input at with
    | () => miss name input at
    | (found: Match A) =>
      match f found.value with
      | (made: Some B) => { value = made.value; end = found.end }
      | None => miss name input at;
};

-- Names a parser in errors, in place of what it expects at its start.
--
--     let bit = parser.label "a bit" (parser.choice [parser.literal "0"; parser.literal "1"]) in
--     result.mapError parser.describe (parser.parse bit "")
--       --> { error = "1:1: expected a bit, found the end of the text" }
pure label A (name: String) (parser: Parser A) : Parser A = {
  step (input: Input) (at: Int) =
    let earlier = if !input.furthest == at then !input.expected else [] in
    let outcome = parser.step input at in
    (if !input.furthest == at then input.expected := earlier ++ [name]) >> outcome;
};

-- What the parser gives, with the text that it read.
--
--     parser.parse (parser.withText parser.natural) "007"
--       --> { value = { value = 7; text = "007" } }
withText A (parser: Parser A) : Parser { value: A; text: String } = {
  step (input: Input) (at: Int) =
    let { value; end } <- parser.step input at in
    { value = { value; text = utf8.slice at end input.text }; end };
};

-- Makes the parser only when it runs. Recursive rules need this only in code that runs in order.
--
--     parser.parse (parser.delay (\_ -> parser.natural)) "1"  --> { value = 1 }
delay A (make: () -> Parser A) : Parser A = {
  step (input: Input) (at: Int) = (make ()).step input at;
};

-- Reads any white space.
spaces : Parser String = takeWhile char.isSpace;

-- Reads something and the white space after it.
token A (parser: Parser A) : Parser A = keepLeft parser spaces;

-- Reads exactly this text, and the white space after it.
symbol (wanted: String) : Parser String = token (literal wanted);

-- Reads a word that no letter, digit or `_` follows, and the white space after it.
--
--     result.isOk (parser.parse (parser.keepRight (parser.keyword "if") parser.natural) "if1")
--       --> false
keyword (word: String) : Parser String =
  let isWord (code: Int) = code == 95 || char.isAlphanumeric code in
  let whole = keepLeft (literal word) (notAhead (character "" isWord)) in
  token (filterMap "`\(word)`" Some whole);

-- Reads decimal digits, if an `Int` holds them.
--
--     parser.parse parser.natural "042"  --> { value = 42 }
natural : Parser Int =
  let digits = takeWhile1 "a number" char.isDigit in
  let fitting = filterMap "a smaller number" int.parse digits in
  {
    step (input: Input) (at: Int) =
      if char.isDigit (utf8.byteAt at input.text) then fitting.step input at
      else (fail "a number").step input at;
  };

-- Runs a parser on a text, all of which it must read.
pure parse A (parser: Parser A) (text: String) : Result A Error =
  let input : Input = { text; furthest = ref 0; expected = ref ([] : [String]) } in
  match (keepLeft parser end).step input 0 with
  | (found: Match A) => Ok found.value
  | () =>
    let at = !input.furthest in
    let message = "expected \(listed !input.expected), found \(foundAt at text)" in
    Err (utf8.position at text , { offset = at; message });

-- Grammars as a compositional interface. Each part gives a row of values of type `V`: `Build` makes
-- one from the text and the values of its part, and the others pass on those of their parts. `Class`
-- is one character, `Repeat` is any number, and `Rule` names a part, which may then hold itself.
--
--     type Both = parser.Parsing Int & parser.Notating;
--     nests G = trait [self: parser.Sig<G> Int] => {
--       nest = letrec rule : G =
--         Rule "nest" (Build (\_ inner -> 1 + array.sum inner)
--           (Sequence [Literal "("; Repeat rule; Literal ")"]))
--       in rule;
--     };
--     nest = (new nests @Both , parser.parsing @Int , parser.notating @Int).nest;
--     parser.parse nest.parser "(()())"  --> { value = [3] }
--     parser.grammar nest  --> "nest = \"(\" { nest } \")\" ;\n"
type Sig<G> V = {
  Literal: String -> G;
  Class: String -> (Int -> Bool) -> G;
  Sequence: [G] -> G;
  Choice: [G] -> G;
  Repeat: G -> G;
  Rule: String -> G -> G;
  Build: (String -> [V] -> V) -> G -> G;
};

-- The operation that gives a grammar's parser.
type Parsing V = { parser: Parser [V] };

-- Implements `Parsing` for the cases of `Sig`.
parsing V =
  let silent A (parser: Parser A) = map (\_ -> []) parser in
  let follow (part: Parsing V) (rest: Parser [V]) =
    map2 (\front back -> front ++ back) part.parser rest
  in
  trait implements Sig<Parsing V> V => {
    (Literal text).parser = silent (literal text);
    (Class name test).parser = silent (character name test);
    (Sequence parts).parser = array.foldRight follow (succeed []) parts;
    (Choice parts).parser = choice (array.map (\(part: Parsing V) -> part.parser) parts);
    (Repeat part).parser = map array.concat (many part.parser);
    (Rule _ part).parser = delay (\_ -> part.parser);
    (Build make part).parser = map (\it -> [make it.text it.value]) (withText part.parser);
  };

-- A rule's name, and the notation of its part.
type Production = { name: String; body: String };

-- The operation that writes a grammar in EBNF. `productions` adds the rules that a part uses to
-- those that are known.
type Notating = { notation: String; productions: [Production] -> [Production] };

-- Implements `Notating` for the cases of `Sig`.
notating V =
  let joined (separator: String) (parts: [Notating]) =
    string.join separator (array.map (\(part: Notating) -> part.notation) parts)
  in
  let gather (parts: [Notating]) (known: [Production]) =
    array.foldLeft (\(found: [Production]) (part: Notating) -> part.productions found) known parts
  in
  trait implements Sig<Notating> V => {
    (Literal text).notation =
      let quoted = toString [text] in utf8.slice 1 (utf8.size quoted - 1) quoted;
    (Class name _).notation = "? \(name) ?";
    (Sequence parts).notation = joined " " parts;
    (Choice parts).notation = "( \(joined " | " parts) )";
    (Repeat part).notation = "{ \(part.notation) }";
    (Rule name _).notation = name;
    (Build _ part).notation = part.notation;

    (Sequence parts).productions known = gather parts known;
    (Choice parts).productions known = gather parts known;
    (Repeat part).productions known = part.productions known;
    (Rule name part).productions known =
      if array.any (\(it: Production) -> it.name == name) known then known
      else part.productions (known ++ [{ name; body = part.notation }]);
    (Build _ part).productions known = part.productions known;
    _.productions known = known;
  };

-- The rules that a part uses, one to a line, in time quadratic in their number.
grammar (part: Notating) : String =
  part.productions [] |> array.map (\{ name; body } -> "\(name) = \(body) ;\n") |> string.concat;
