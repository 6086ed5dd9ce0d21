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
  if offset > !(input.furthest) then input.furthest := offset >> input.expected := [what]
  else if offset == !(input.furthest) then input.expected := !(input.expected) ++ [what]
  else ();

private listed (names: [String]) : String =
  let add (kept: [String]) (name: String) =
    if name == "" || array.any (\(other: String) -> other == name) kept then kept
    else kept ++ [name]
  in
  let distinct = array.foldLeft add ([] : [String]) names in
  if #distinct == 0 then "something else"
  else if #distinct == 1 then distinct !! 0
  else
    string.join ", " (array.take (#distinct - 1) distinct) ++ " or " ++ distinct !! (#distinct - 1);

private foundAt (offset: Int) (text: String) : String =
  let code = utf8.codeAt offset text in
  if code < 0 then "the end of the text"
  else if code == 10 || code == 13 then "the end of the line"
  else if code == 32 then "a space"
  else if char.isAlphanumeric code then
    "`"
      ++ string.take 20 (utf8.slice offset (utf8.skipWhile char.isAlphanumeric offset text) text)
      ++ "`"
  else if code > 32 && code < 127 then "`" ++ char.text code ++ "`"
  else "U+" ++ string.padStart 4 "0" (string.toUpper (string.radix 16 code));

-- An error as `LINE:COLUMN: MESSAGE`, to follow a file's name.
describe (failure: Error) : String =
  toString failure.line ++ ":" ++ toString failure.column ++ ": " ++ failure.message;

-- A parser from a function that is given a byte offset and the whole text, and gives a value with
-- the offset of its end. If it gives nothing, `name` was expected.
--
--     let rest (at: Int) (text: String) = some { value = at; end = utf8.size text } in
--     parser.parse (parser.scan @Int "anything" rest) "abc"  --> { value = 0 }
pure scan A (name: String) (read: Int -> String -> Option { value: A; end: Int }) : Parser A = {
  step (input: Input) (offset: Int) =
    () >>
    switch read offset input.text as found
      case Some (Match A) => found.value
      case None => miss name input offset;
};

-- Reads nothing, and gives `value`.
--
--     parser.parse (parser.succeed 1) ""  --> { value = 1 }
succeed A (value: A) : Parser A = {
  step (_: Input) (offset: Int) = { value = value; end = offset };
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
end : Parser () = scan @() "the end of the text" (\at text ->
  if at == utf8.size text then some { value = (); end = at } else ());

-- Reads exactly this text.
--
--     parser.parse (parser.literal "ab") "ab"  --> { value = "ab" }
literal (wanted: String) : Parser String = scan @String ("`" ++ wanted ++ "`") (\at text ->
  if utf8.matchesAt wanted at text then some { value = wanted; end = at + utf8.size wanted }
  else ());

-- Reads one character that `test` accepts.
--
--     parser.parse (parser.character "a letter" char.isLetter) "λ"  --> { value = 955 }
character (name: String) (test: Int -> Bool) : Parser Int = scan @Int name (\at text ->
  let code = utf8.codeAt at text in
  if code >= 0 && test code then some { value = code; end = utf8.next at text } else ());

-- Reads the characters that `keep` accepts, which may be none.
--
--     parser.parse (parser.takeWhile char.isDigit) ""  --> { value = "" }
pure takeWhile (keep: Int -> Bool) : Parser String = {
  step (input: Input) (at: Int) =
    () >>
    let stop = utf8.skipWhile keep at input.text in
    { value = utf8.slice at stop input.text; end = stop };
};

-- Reads the characters that `keep` accepts, of which there must be one.
--
--     parser.parse (parser.takeWhile1 "a word" char.isLetter) "né"  --> { value = "né" }
takeWhile1 (name: String) (keep: Int -> Bool) : Parser String = scan @String name (\at text ->
  let stop = utf8.skipWhile keep at text in
  if stop > at then some { value = utf8.slice at stop text; end = stop } else ());

-- Goes on with a parser that depends on what was read.
--
--     let again (word: String) = parser.literal ("=" ++ word) in
--     parser.parse (parser.andThen again (parser.takeWhile char.isLetter)) "a=a"
--       --> { value = "=a" }
pure andThen A B (f: A -> Parser B) (parser: Parser A) : Parser B = {
  step (input: Input) (at: Int) =
    () >>
    switch parser.step input at as found
      case Match A => (f found.value).step input found.end
      case None => ();
};

-- Changes what a parser gives. `f` runs when its result is needed.
--
--     parser.parse (parser.map string.length (parser.literal "ab")) "ab"  --> { value = 2 }
map A B (f: A -> B) (parser: Parser A) : Parser B =
  andThen @A @B (\value -> succeed @B (f value)) parser;

-- Reads two things in turn, and combines them.
--
--     parser.parse (parser.map2 string.repeat parser.natural (parser.literal "o")) "3o"
--       --> { value = "ooo" }
map2 A B C (f: A -> B -> C) (first: Parser A) (second: Parser B) : Parser C =
  andThen @A @C (\value -> map @B @C (f value) second) first;

-- Reads two things in turn, and gives the first.
--
--     parser.parse (parser.keepLeft parser.natural (parser.literal "px")) "3px"  --> { value = 3 }
keepLeft A B (first: Parser A) (second: Parser B) : Parser A =
  andThen @A @A (\value -> andThen @B @A (\_ -> succeed @A value) second) first;

-- Reads two things in turn, and gives the second.
--
--     parser.parse (parser.keepRight (parser.literal "#") parser.natural) "#3"  --> { value = 3 }
keepRight A B (first: Parser A) (second: Parser B) : Parser B = andThen @A @B (\_ -> second) first;

-- Reads `inside` with `before` and `after` around it.
--
--     parser.parse (parser.between (parser.literal "<") (parser.literal ">") parser.natural) "<3>"
--       --> { value = 3 }
between L R A (before: Parser L) (after: Parser R) (inside: Parser A) : Parser A =
  keepRight @L @A before (keepLeft @A @R inside after);

-- The first of the alternatives that matches.
--
--     parser.parse (parser.choice [parser.literal "<="; parser.literal "<"]) "<"
--       --> { value = "<" }
pure choice A (alternatives: [Parser A]) : Parser A = {
  step (input: Input) (at: Int) =
    letrec from (index: Int) : Match A | () =
      if index == #alternatives then miss "" input at
      else
        switch (alternatives !! index).step input at as found
          case Match A => found
          case None => from (index + 1)
    in
    from 0;
};

-- What the parser gives, or nothing if it does not match.
--
--     parser.parse (parser.optional parser.natural) ""  --> { value = () }
optional A (parser: Parser A) : Parser (Option A) =
  choice @(Option A) [map @A @(Option A) (some @A) parser; succeed @(Option A) ()];

-- Reads as many as there are. It stops at a match that reads nothing, and leaves that out.
--
--     parser.parse (parser.many (parser.token parser.natural)) "1 2"  --> { value = [1; 2] }
pure many A (parser: Parser A) : Parser [A] = {
  step (input: Input) (start: Int) =
    letrec from (at: Int) (items: [A]) : Match [A] =
      switch parser.step input at as found
        case Match A => (
          if found.end > at then from found.end (items ++ [found.value])
          else { value = items; end = at }
        )
        case None => { value = items; end = at }
    in
    () >> from start [];
};

private startingWith A (first: Parser A) (next: Parser A) : Parser [A] =
  map2 @A @[A] @[A] (\item items -> [item] ++ items) first (many @A next);

-- Reads as many as there are, of which there must be one.
--
--     result.isOk (parser.parse (parser.many1 parser.natural) "")  --> false
many1 A (parser: Parser A) : Parser [A] = startingWith @A parser parser;

-- Reads one or more, with a separator between them.
--
--     parser.parse (parser.separated1 (parser.symbol ",") parser.natural) "1, 2"
--       --> { value = [1; 2] }
separated1 S A (separator: Parser S) (parser: Parser A) : Parser [A] =
  startingWith @A parser (keepRight @S @A separator parser);

-- Reads any number, with a separator between them.
--
--     parser.parse (parser.separated (parser.symbol ",") parser.natural) ""  --> { value = [] }
separated S A (separator: Parser S) (parser: Parser A) : Parser [A] =
  choice @[A] [separated1 @S @A separator parser; succeed @[A] []];

-- Reads operands with operators between them, and combines them from the left.
chainLeft A (operator: Parser (A -> A -> A)) (operand: Parser A) : Parser A =
  let section = map2 @(A -> A -> A) @A @(A -> A) (\f right left -> f left right) operator operand in
  let combine = array.foldLeft @(A -> A) @A (\left f -> f left) in
  map2 @A @[A -> A] @A combine operand (many @(A -> A) section);

-- Reads operands with operators between them, and combines them from the right.
--
--     let power = parser.map (\_ -> int.power) (parser.literal "^") in
--     parser.parse (parser.chainRight power parser.natural) "2^3^2"  --> { value = 512 }
chainRight A (operator: Parser (A -> A -> A)) (operand: Parser A) : Parser A =
  let rest (left: A) : Parser A =
    let right = chainRight @A operator operand in
    choice @A [map2 @(A -> A -> A) @A @A (\f -> f left) operator right; succeed @A left]
  in
  andThen @A @A rest operand;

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
    switch quietly @A parser input at
      case Match A => miss "" input at
      case None => { value = (); end = at };
};

-- The value that `f` makes of what was read. If it gives none, or nothing can be read, `name` was
-- expected at the start.
--
--     let small (n: Int) = if n < 256 then some n else none in
--     let byte = parser.filterMap "a byte" small parser.natural in
--     result.mapError parser.describe (parser.parse byte "300")
--       --> { error = "1:1: expected a byte, found `300`" }
pure filterMap A B (name: String) (f: A -> Option B) (parser: Parser A) : Parser B = {
  step (input: Input) (at: Int) =
    switch quietly @A parser input at as found
      case None => miss name input at
      case Match A =>
        switch f found.value as made
          case Some B => { value = made.value; end = found.end }
          case None => miss name input at;
};

-- Names a parser in errors, in place of what it expects at its start.
--
--     let bit = parser.label "a bit" (parser.choice [parser.literal "0"; parser.literal "1"]) in
--     result.mapError parser.describe (parser.parse bit "")
--       --> { error = "1:1: expected a bit, found the end of the text" }
pure label A (name: String) (parser: Parser A) : Parser A = {
  step (input: Input) (at: Int) =
    let earlier = if !(input.furthest) == at then !(input.expected) else [] in
    let outcome = parser.step input at in
    (if !(input.furthest) == at then input.expected := earlier ++ [name] else ()) >> outcome;
};

-- What the parser gives, with the text that it read.
--
--     parser.parse (parser.withText parser.natural) "007"
--       --> { value = { value = 7; text = "007" } }
withText A (parser: Parser A) : Parser { value: A; text: String } = {
  step (input: Input) (at: Int) =
    switch parser.step input at as found
      case Match A => {
        value = { value = found.value; text = utf8.slice at found.end input.text };
        end = found.end;
      }
      case None => ();
};

-- Makes the parser only when it runs. Recursive rules need this in imperative code alone.
--
--     parser.parse (parser.delay (\_ -> parser.natural)) "1"  --> { value = 1 }
delay A (make: () -> Parser A) : Parser A = {
  step (input: Input) (at: Int) = (make ()).step input at;
};

-- Reads any white space.
spaces : Parser String = takeWhile char.isSpace;

-- Reads something and the white space after it.
token A (parser: Parser A) : Parser A = keepLeft @A @String parser spaces;

-- Reads exactly this text, and the white space after it.
symbol (wanted: String) : Parser String = token @String (literal wanted);

-- Reads a word that no letter, digit or `_` follows, and the white space after it.
--
--     result.isOk (parser.parse (parser.keepRight (parser.keyword "if") parser.natural) "if1")
--       --> false
keyword (word: String) : Parser String =
  let isWord (code: Int) = code == 95 || char.isAlphanumeric code in
  let whole = keepLeft @String @() (literal word) (notAhead @Int (character "" isWord)) in
  token @String (filterMap @String @String ("`" ++ word ++ "`") (some @String) whole);

-- Reads decimal digits, if an `Int` holds them.
--
--     parser.parse parser.natural "042"  --> { value = 42 }
natural : Parser Int =
  let digits = takeWhile1 "a number" char.isDigit in
  let fitting = filterMap @String @Int "a smaller number" int.parse digits in
  {
    step (input: Input) (at: Int) =
      if char.isDigit (utf8.byteAt at input.text) then fitting.step input at
      else (fail "a number").step input at;
  };

-- Runs a parser on a text, all of which it must read.
pure parse A (parser: Parser A) (text: String) : Result A Error =
  let input : Input = { text = text; furthest = ref 0; expected = ref ([] : [String]) } in
  switch (keepLeft @A @() parser end).step input 0 as found
    case Match A => { value = found.value }
    case None =>
      let at = !(input.furthest) in
      let message = "expected " ++ listed !(input.expected) ++ ", found " ++ foundAt at text in
      { error = utf8.position at text , { offset = at; message = message } };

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
  let silent A (parser: Parser A) = map @A @[V] (\_ -> []) parser in
  let follow (part: Parsing V) (rest: Parser [V]) =
    map2 @[V] @[V] @[V] (\front back -> front ++ back) part.parser rest
  in
  trait implements Sig<Parsing V> V => {
    (Literal text).parser = silent @String (literal text);
    (Class name test).parser = silent @Int (character name test);
    (Sequence parts).parser = array.foldRight follow (succeed @[V] []) parts;
    (Choice parts).parser = choice @[V] (array.map (\(part: Parsing V) -> part.parser) parts);
    (Repeat part).parser = map @[[V]] @[V] (array.concat @V) (many @[V] part.parser);
    (Rule _ part).parser = delay @[V] (\_ -> part.parser);
    (Build make part).parser =
      map @{ value: [V]; text: String } @[V]
        (\it -> [make it.text it.value])
        (withText @[V] part.parser);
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
    (Class name _).notation = "? " ++ name ++ " ?";
    (Sequence parts).notation = joined " " parts;
    (Choice parts).notation = "( " ++ joined " | " parts ++ " )";
    (Repeat part).notation = "{ " ++ part.notation ++ " }";
    (Rule name _).notation = name;
    (Build _ part).notation = part.notation;

    (Sequence parts).productions known = gather parts known;
    (Choice parts).productions known = gather parts known;
    (Repeat part).productions known = part.productions known;
    (Rule name part).productions known =
      if array.any (\(it: Production) -> it.name == name) known then known
      else part.productions (known ++ [{ name = name; body = part.notation }]);
    (Build _ part).productions known = part.productions known;
    _.productions known = known;
  };

-- The rules that a part uses, one to a line, in time quadratic in their number.
grammar (part: Notating) : String = string.concat (
  array.map (\(it: Production) -> it.name ++ " = " ++ it.body ++ " ;\n") (part.productions [])
);
