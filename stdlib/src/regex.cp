-- Regular expressions, in the syntax that Perl and RE2 share. Of the matches that start first, the
-- one that Perl would find is taken. A search takes time linear in the text for every pattern, and
-- at worst that times the size of the pattern, so there are no back-references and no look-around.
--
--     let Ok date <- regex.compile "(\\d{4})-(\\d\\d)-(\\d\\d)" in
--     Ok (regex.replace date "$3.$2.$1" "due 2031-05-17")  --> { value = "due 17.05.2031" }
--
-- A character is `.`, which is any but LF; one of `[a-z]`, `[^a-z]` or `[[:alpha:]]`; `\d`, a digit
-- from 0 to 9; `\s`, white space; `\w`, a letter, mark, numeral or `_` of any script; `\p{Lu}` or
-- `\p{Greek}`, by Unicode's general category or script; `\D`, `\S`, `\W` or `\P{…}`, the others; or
-- an escape such as `\.`, `\n`, `\x41` or `\x{3BB}`. Text between `\Q` and `\E` stands for itself.
--
-- `*`, `+`, `?`, `{n}`, `{n,}` and `{n,m}` repeat, and take as little as they can if `?` follows. A
-- group is `(…)`, `(?<name>…)` or `(?P<name>…)`, and `(?:…)` is not numbered. `^` and `\A` hold at
-- the start of the text, `$` and `\z` at its very end, `\b` at the edge of a word and `\B`
-- elsewhere.
--
-- `(?flags)` sets flags for the rest of its group, `(?flags:…)` within its own, and `-` clears
-- those after it. `i` ignores case, `m` lets `^` and `$` hold at each line, `s` lets `.` take LF,
-- and `x` skips white space and `#` comments.

import std.array;
import std.char;
import std.int;
import std.option;
import std.string;
import std.table;
import std.utf8;

-- Where and why a pattern is refused. The position counts characters from 0.
type Error = { position: Int; message: String };

-- A part of a text that a pattern matches. `start` and `end` count characters. `groups` starts with
-- the first group, and has nothing for one that took no part in the match.
type Match = { start: Int; end: Int; text: String; groups: [Option String] };

private foreign type Program;

-- A compiled pattern. Its fields are this module's own, and may change.
type Regex = { program: Program; groupNames: [String] };

private pure foreign "cp_std_regex_property" property : String -> [Int];
private pure foreign "cp_std_char_other_cases" otherCases : Int -> Int -> [Int];
private pure foreign "cp_std_regex_make" make : [[Int]] -> [Int] -> [Int] -> Int -> Program;
private pure foreign "cp_std_regex_matches" isFound : Program -> String -> Bool;
private pure foreign "cp_std_regex_search" search :
  Int -> Bool -> [Int] -> Program -> String -> [[Int]];

private mostInstructions = 100000;
private mostRanges = 1000000;
private mostRepeats = 1000;
private mostGroups = 1000;
private deepestNesting = 100;

-- Sets of characters

-- The characters at which a set starts and stops, in turn.
private type Set = [Int];

private everything : Set = [0; 0x110000];

private single (code: Int) : Set = [code; code + 1];

-- The set that pairs of first and last characters write, such as `"09az"`.
private ranges (pairs: String) : Set =
  string.codePoints pairs |> array.mapIndexed (\index code -> code + index % 2);

private strict union (sets: [Set]) : Set =
  let sorted = array.flatMap (array.chunks 2) sets |> array.sort (\a b -> a !! 0 - b !! 0) in
  letrec join (rest: [[Int]]) (from: Int) (to: Int) (done: Set) : Set =
    match rest with
    | [[start; stop]; ..others] =>
      if start <= to then join others from (max to stop) done
      else join others start stop (done ++ [from; to])
    | _ => done ++ [from; to]
  in
  match sorted with
  | [[from; to]; ..rest] => join rest from to []
  | _ => [];

private complement (set: Set) : Set =
  let front = if array.first set == Some 0 then array.drop 1 set else [0] ++ set in
  if array.last front == Some 0x110000 then array.take (#front - 1) front else front ++ [0x110000];

private inAnyCase (set: Set) : Set =
  let others =
    array.chunks 2 set |> array.flatMap (\range -> otherCases (range !! 0) (range !! 1))
  in
  union ([set] ++ array.map single others);

private wordCharacters : Set = union (array.map property ["L"; "M"; "N"; "Pc"]);
private whiteSpace : Set = union [ranges "\t\r\u{85}\u{85}"; property "Z"];

private posixClass (name: String) : Set = ranges (
  match name with
  | "alnum" => "09AZaz"
  | "alpha" => "AZaz"
  | "ascii" => "\u{0}\u{7F}"
  | "blank" => "\t\t  "
  | "cntrl" => "\u{0}\u{1F}\u{7F}\u{7F}"
  | "digit" => "09"
  | "graph" => "!~"
  | "lower" => "az"
  | "print" => " ~"
  | "punct" => "!/:@[`{~"
  | "space" => "\t\r  "
  | "upper" => "AZ"
  | "word" => "09AZ__az"
  | "xdigit" => "09AFaf"
  | _ => ""
);

-- Patterns

private type Assertion = | TextStart | TextEnd | LineStart | LineEnd | WordEdge | NoWordEdge;

private type Count = { least: Int; most: Option Int };

private type Pattern =
  | OneOf Set
  | Assert Assertion
  | Sequence [Pattern]
  | Choice [Pattern]
  | Group Int Pattern
  -- The truth value says whether it takes as much as it can.
  | Repeat Count Bool Pattern;

private strict mayBeEmpty (pattern: Pattern) : Bool =
  match pattern with
  | OneOf _ => false
  | Assert _ => true
  | Sequence parts => array.all mayBeEmpty parts
  | Choice parts => array.any mayBeEmpty parts
  | Group _ inner => mayBeEmpty inner
  | Repeat { least } _ inner => least == 0 || mayBeEmpty inner;

-- No fewer than the instructions that it compiles to.
private strict sizeOf (pattern: Pattern) : Int =
  match pattern with
  | OneOf _ | Assert _ => 1
  | Sequence parts => array.sum (array.map sizeOf parts)
  | Choice parts => array.sum (array.map sizeOf parts) + 2 * #parts
  | Group _ inner => sizeOf inner + 2
  | Repeat { least; most } _ inner =>
    let isLooped = least > 0 && not (mayBeEmpty inner) in
    let copies = option.withDefault (if isLooped then least else least + 1) most in
    max 1 copies * sizeOf inner + 4 * max 1 (copies - least);

-- Reading a pattern

private type Scanner = {
  text: String;
  offset: Ref Int;
  flags: Ref String;
  groupNames: Ref [String];
  rangeCount: Ref Int;
};

private refuse (offset: Int) (message: String) (scanner: Scanner) : Result Bot Error =
  Err { position = string.length (utf8.slice 0 offset scanner.text); message };

private tooLarge = "the pattern is too large, with its repeats written out";

private has (flag: String) (scanner: Scanner) : Bool = string.contains flag !scanner.flags;

private sees (wanted: String) (scanner: Scanner) : Bool =
  utf8.matchesAt wanted !scanner.offset scanner.text;

private atEnd (scanner: Scanner) : Bool = !scanner.offset == utf8.size scanner.text;

-- Moves to an offset, and gives the text on the way.
private takeTo (end: Int) (scanner: Scanner) : String =
  let taken = utf8.slice !scanner.offset end scanner.text in scanner.offset := end >> taken;

-- The next character, or `""` at the end.
private take (scanner: Scanner) : String = takeTo (utf8.next !scanner.offset scanner.text) scanner;

private takeWhile (keep: Int -> Bool) (scanner: Scanner) : String =
  takeTo (utf8.skipWhile keep !scanner.offset scanner.text) scanner;

-- Moves past some text if it comes next, and says whether it did.
private skips (wanted: String) (scanner: Scanner) : Bool =
  sees wanted scanner && takeTo (!scanner.offset + utf8.size wanted) scanner == wanted;

private skipComments (scanner: Scanner) : () =
  if has "x" scanner then (
    ignore (takeWhile char.isSpace scanner) >>
    if sees "#" scanner then
      (ignore (takeWhile (\code -> code != 10) scanner) >> skipComments scanner)
  );

-- The set as the flags make it.
private cased (scanner: Scanner) (set: Set) : Set = if has "i" scanner then inAnyCase set else set;

private literal (scanner: Scanner) (code: Int) : Pattern = OneOf (cased scanner (single code));

private type Member = | Character Int | Characters Set;

-- The character whose code follows in hexadecimal: in braces, or as `count` digits.
private readCode (start: Int) (count: Int) (scanner: Scanner) : Result Member Error =
  let isBraced = skips "{" scanner in
  let digits =
    if isBraced then takeWhile char.isAlphanumeric scanner
    else string.concat (array.generate (\_ -> take scanner) count)
  in
  let isWhole = if isBraced then skips "}" scanner else string.length digits == count in
  match int.parseRadix 16 digits with
  | Some code if isWhole && string.all char.isAlphanumeric digits && code < 0x110000 =>
    Ok (Character code)
  | _ => refuse start "expected the code of a character, as in `\\x41` or `\\x{3BB}`" scanner;

private readOctal (code: Int) (room: Int) (scanner: Scanner) : Int =
  let digit = utf8.byteAt !scanner.offset scanner.text - 48 in
  if room == 0 || digit < 0 || digit > 7 then code
  else ignore (take scanner) >> readOctal (8 * code + digit) (room - 1) scanner;

private readProperty (start: Int) (isNegated: Bool) (scanner: Scanner) : Result Member Error =
  let isBraced = skips "{" scanner in
  let hasCaret = isBraced && skips "^" scanner in
  let name =
    if isBraced then takeWhile (\code -> code != char.code "}") scanner else take scanner
  in
  let set = cased scanner (if name == "Any" then everything else property name) in
  if isBraced && not (skips "}" scanner) then refuse start "this `{` is never closed" scanner
  else if #set == 0 then
    refuse start "`\(name)` is not a known category or script, such as `Lu` or `Greek`" scanner
  else Ok (Characters (if isNegated != hasCaret then complement set else set));

-- What the backslash at `start` stands for, unless it is an assertion.
private readEscape (start: Int) (scanner: Scanner) : Result Member Error =
  match take scanner with
  | "" => refuse start "the pattern ends with a backslash" scanner
  | "d" => Ok (Characters (ranges "09"))
  | "D" => Ok (Characters (complement (ranges "09")))
  | "s" => Ok (Characters whiteSpace)
  | "S" => Ok (Characters (complement whiteSpace))
  | "w" => Ok (Characters wordCharacters)
  | "W" => Ok (Characters (complement wordCharacters))
  | "p" => readProperty start false scanner
  | "P" => readProperty start true scanner
  | "x" => readCode start 2 scanner
  | "u" => readCode start 4 scanner
  | "0" => Ok (Character (readOctal 0 2 scanner))
  | "Z" => refuse start "`\\Z` is not supported; `\\z` is the end of the text" scanner
  | other =>
    match string.indexOf other "abtnvfr" with
    | Some index => Ok (Character (7 + index))
    | None =>
      let code = char.code other in
      if char.isDigit code || other == "k" || other == "g" then
        refuse start "back-references are not supported" scanner
      else if code < 128 && char.isLetter code then
        refuse start "`\\\(other)` is not a known escape" scanner
      else Ok (Character code);

-- Keeps the work that large sets such as `\w` cause in proportion.
private counted (start: Int) (set: Set) (scanner: Scanner) : Result Set Error =
  scanner.rangeCount := !scanner.rangeCount + #set / 2 >>
  if !scanner.rangeCount > mostRanges then refuse start "the pattern has too many classes" scanner
  else Ok set;

private readMember (scanner: Scanner) : Result Member Error =
  let start = !scanner.offset in
  let opensName = skips "[:" scanner in
  let isNegated = opensName && skips "^" scanner in
  let name = if opensName then takeWhile char.isLetter scanner else "" in
  if name != "" && skips ":]" scanner then
    match cased scanner (posixClass name) with
    | [] => refuse start "`[:\(name):]` is not a known class" scanner
    | set => Ok (Characters (if isNegated then complement set else set))
  else
    scanner.offset := start >>
    if skips "\\" scanner then readEscape start scanner
    else Ok (Character (char.code (take scanner)));

-- A member of a class, or a range.
private readRange (scanner: Scanner) : Result Set Error =
  let start = !scanner.offset in
  let Ok member <- readMember scanner in
  let isRange = sees "-" scanner && not (sees "-]" scanner) in
  match member with
  | Characters set => counted start set scanner
  | Character first if isRange && skips "-" scanner && not (atEnd scanner) => (
    match readMember scanner with
    | Ok (Character last) if first <= last =>
      counted start (cased scanner [first; last + 1]) scanner
    | Ok _ => refuse start "a range must go from a character to a later one" scanner
    | Err failure => Err failure
  )
  | Character only => Ok (cased scanner (single only));

-- The class whose `[` is at `start`. A `]` that comes first stands for itself.
private readClass (start: Int) (scanner: Scanner) : Result Pattern Error =
  let isNegated = skips "^" scanner in
  letrec rest (sets: [Set]) : Result Pattern Error =
    if atEnd scanner then refuse start "this `[` is never closed" scanner
    else if #sets > 0 && skips "]" scanner then
      Ok (OneOf (if isNegated then complement (union sets) else union sets))
    else let Ok set <- readRange scanner in rest (sets ++ [set])
  in
  rest [];

-- What follows the `(` at `start`, up to and with its `)`. Its flags end there.
private readInside
    (start: Int)
    (depth: Int)
    (outer: String)
    (scanner: Scanner)
    : Result Pattern Error =
  if depth == deepestNesting then
    refuse start "groups are nested over \(deepestNesting) deep" scanner
  else
    let Ok inner <- readChoice (depth + 1) [] scanner in
    scanner.flags := outer >>
    if skips ")" scanner then Ok inner else refuse start "this `(` is never closed" scanner;

private readNumbered
    (start: Int)
    (depth: Int)
    (name: String)
    (scanner: Scanner)
    : Result Pattern Error =
  let names = !scanner.groupNames in
  if #names == mostGroups then refuse start "the pattern has over \(mostGroups) groups" scanner
  else if name != "" && array.contains equal name names then
    refuse start "two groups are named `\(name)`" scanner
  else
    scanner.groupNames := names ++ [name] >>
    let Ok inner <- readInside start depth !scanner.flags scanner in
    Ok (Group #names inner);

private isNamePart (code: Int) : Bool = char.isAlphanumeric code || code == char.code "_";

private readGroup (start: Int) (depth: Int) (scanner: Scanner) : Result Pattern Error =
  let seesAny = array.any (\(it: String) -> sees it scanner) in
  if not (skips "?" scanner) then readNumbered start depth "" scanner
  else if seesAny ["="; "!"; "<="; "<!"] then refuse start "look-around is not supported" scanner
  else if sees "P=" scanner then refuse start "back-references are not supported" scanner
  else if skips "<" scanner || skips "P<" scanner then
    let name = takeWhile isNamePart scanner in
    if name != "" && not (char.isDigit (char.code name)) && skips ">" scanner then
      readNumbered start depth name scanner
    else refuse start "expected the name of a group, as in `(?<year>…)`" scanner
  else
    let outer = !scanner.flags in
    let readFlags () = takeWhile (\code -> string.contains (char.text code) "imsx") scanner in
    let set = outer ++ readFlags () in
    let cleared = if skips "-" scanner then readFlags () else "" in
    let isOn (flag: String) = string.contains flag set && not (string.contains flag cleared) in
    scanner.flags := string.concat (array.filter isOn ["i"; "m"; "s"; "x"]) >>
    if skips ":" scanner then readInside start depth outer scanner
    else if skips ")" scanner then Ok (Sequence [])
    else refuse !scanner.offset "expected `:`, `)` or one of the flags `imsx`" scanner;

-- How often to repeat, if that comes next. A `{` that starts no count stands for itself.
private readCount (scanner: Scanner) : Option Count =
  let start = !scanner.offset in
  let number () =
    match takeWhile char.isDigit scanner with
    | "" => None
    | digits => Some (option.withDefault int.largest (int.parse digits))
  in
  if skips "*" scanner then Some { least = 0; most = None }
  else if skips "+" scanner then Some { least = 1; most = None }
  else if skips "?" scanner then Some { least = 0; most = Some 1 }
  else if skips "{" scanner then
    let least = number () in
    let most = if skips "," scanner then number () else least in
    if (option.isSome least || option.isSome most) && skips "}" scanner then
      Some { least = option.withDefault 0 least; most }
    else scanner.offset := start >> None
  else None;

-- The pattern, repeated if a count follows it.
private readRepeat (pattern: Pattern) (scanner: Scanner) : Result Pattern Error =
  skipComments scanner >>
  let start = !scanner.offset in
  match readCount scanner with
  | None => Ok pattern
  | Some count =>
    let most = option.withDefault count.least count.most in
    let repeat = Repeat count (not (skips "?" scanner)) pattern in
    if most < count.least then refuse start "the greater count must come second" scanner
    else if most > mostRepeats then refuse start "a count is over \(mostRepeats)" scanner
    else if sizeOf repeat > mostInstructions then refuse start tooLarge scanner
    else if sees "+" scanner then refuse start "possessive repeats are not supported" scanner
    else Ok repeat;

private readAtom (depth: Int) (scanner: Scanner) : Result Pattern Error =
  let start = !scanner.offset in
  if option.isSome (readCount scanner) then refuse start "there is nothing to repeat" scanner
  else
    match take scanner with
    | "(" => readGroup start depth scanner
    | "[" => readClass start scanner
    | "." => Ok (OneOf (if has "s" scanner then everything else complement (single 10)))
    | "^" => Ok (Assert (if has "m" scanner then LineStart else TextStart))
    | "$" => Ok (Assert (if has "m" scanner then LineEnd else TextEnd))
    | "\\" if skips "A" scanner => Ok (Assert TextStart)
    | "\\" if skips "z" scanner => Ok (Assert TextEnd)
    | "\\" if skips "b" scanner => Ok (Assert WordEdge)
    | "\\" if skips "B" scanner => Ok (Assert NoWordEdge)
    | "\\" => (
      let Ok member <- readEscape start scanner in
      match member with
      | Character code => Ok (literal scanner code)
      | Characters set => let Ok _ <- counted start set scanner in Ok (OneOf set)
    )
    | other => Ok (literal scanner (char.code other));

-- The characters up to `\E`, or to the end.
private readQuoted (scanner: Scanner) : [Pattern] =
  let end = utf8.find "\\E" !scanner.offset scanner.text in
  let quoted = takeTo (option.withDefault (utf8.size scanner.text) end) scanner in
  ignore (skips "\\E" scanner) >> array.map (literal scanner) (string.codePoints quoted);

private readSequence (depth: Int) (done: [Pattern]) (scanner: Scanner) : Result Pattern Error =
  let goOn (parts: [Pattern]) (last: Pattern) : Result Pattern Error =
    let Ok repeated <- readRepeat last scanner in readSequence depth (parts ++ [repeated]) scanner
  in
  skipComments scanner >>
  if atEnd scanner || sees "|" scanner || sees ")" scanner then Ok (Sequence done)
  else if skips "\\Q" scanner then
    match readQuoted scanner with
    | [] => readSequence depth done scanner
    | parts => goOn (done ++ array.take (#parts - 1) parts) (parts !! (#parts - 1))
  else let Ok atom <- readAtom depth scanner in goOn done atom;

private readChoice (depth: Int) (done: [Pattern]) (scanner: Scanner) : Result Pattern Error =
  let Ok last <- readSequence depth [] scanner in
  if skips "|" scanner then readChoice depth (done ++ [last]) scanner
  else Ok (if #done == 0 then last else Choice (done ++ [last]));

-- Writing a program. An instruction is three numbers, which `c/regex_program.h` explains.

private type Code = [Int];

private takeOne (set: Int) : Code = [0; set; 0];
private jump (distance: Int) : Code = [2; distance; 0];
private save (slot: Int) : Code = [3; slot; 0];
private enter : Code = [5; 0; 0];
private leave (distance: Int) : Code = [6; distance; 0];
private accept : Code = [7; 0; 0];

-- It prefers the first way if `isGreedy`, and otherwise the second.
private fork (isGreedy: Bool) (more: Int) (done: Int) : Code =
  if isGreedy then [1; more; done] else [1; done; more];

private check (assertion: Assertion) : Code =
  match assertion with
  | TextStart => [4; 0; 0]
  | TextEnd => [4; 1; 0]
  | LineStart => [4; 2; 0]
  | LineEnd => [4; 3; 0]
  | WordEdge => [4; 4; 0]
  | NoWordEdge => [4; 5; 0];

private length (code: Code) : Int = #code / 3;

private strict repeated (count: Count) (isGreedy: Bool) (isNullable: Bool) (body: Code) : Code =
  let copies (number: Int) = array.concat (array.repeat number body) in
  -- A round that need not be made, with this many instructions of the repeat after it.
  let optional (after: Int) =
    let round = if isNullable then enter ++ body ++ leave (after + 1) else body in
    fork isGreedy 1 (length round + after + 1) ++ round
  in
  match count.most with
  | Some most =>
    let each = length (optional 0) in
    let rounds = array.range 0 (most - count.least) |> array.reverse in
    copies count.least ++ array.flatMap (\later -> optional (later * each)) rounds
  | None if count.least > 0 && not isNullable =>
    copies count.least ++ fork isGreedy (-(length body)) 1
  | None => let loop = optional 1 in copies count.least ++ loop ++ jump (-(length loop));

private strict either (first: Code) (others: Code) : Code =
  fork true 1 (length first + 2) ++ first ++ jump (length others + 1) ++ others;

private pure programOf (pattern: Pattern) (groupCount: Int) : Program =
  let sets = table.create @Set @Int { hash; equal } in
  let numberOf (set: Set) =
    match table.get set sets with
    | Some number => number
    | None => table.set set (table.size sets) sets >> table.size sets - 1
  in
  letrec codeOf (isBackwards: Bool) (part: Pattern) : Code =
    match part with
    | OneOf set => takeOne (numberOf set)
    | Assert assertion => check assertion
    | Sequence parts =>
      array.flatMap (codeOf isBackwards) (if isBackwards then array.reverse parts else parts)
    | Choice parts =>
      let codes = array.map (codeOf isBackwards) parts in
      array.foldRight either (codes !! (#codes - 1)) (array.take (#codes - 1) codes)
    | Group index inner => save (2 * index) ++ codeOf isBackwards inner ++ save (2 * index + 1)
    | Repeat count isGreedy inner =>
      repeated count isGreedy (mayBeEmpty inner) (codeOf isBackwards inner)
  in
  letrec asksForWords (part: Pattern) : Bool =
    match part with
    | OneOf _ => false
    | Assert assertion => assertion == WordEdge || assertion == NoWordEdge
    | Sequence parts | Choice parts => array.any asksForWords parts
    | Group _ inner | Repeat _ _ inner => asksForWords inner
  in
  -- Assertions ask about the first two sets.
  array.forEach (\set -> ignore (numberOf set)) [
    single 10;
    if asksForWords pattern then wordCharacters else [];
  ] >>
  let forwards = codeOf false pattern ++ accept in
  let backwards = codeOf true pattern ++ accept in
  make (table.keys sets) forwards backwards groupCount;

-- The regular expression that a pattern writes, or its first mistake, in time close to linear in
-- the pattern with its repeats written out. That may have 100,000 parts. A count may be 1,000, and
-- there may be 1,000 groups, nested 100 deep.
--
--     result.map (\_ -> "fine") (regex.compile "a(b|c")
--       --> { error = { position = 1; message = "this `(` is never closed" } }
pure compile (pattern: String) : Result Regex Error =
  let scanner : Scanner = {
    text = pattern;
    offset = ref 0;
    flags = ref "";
    groupNames = ref ([] : [String]);
    rangeCount = ref 0;
  } in
  if string.length pattern > mostInstructions then
    Err { position = mostInstructions; message = "the pattern is over 100,000 characters long" }
  else
    let Ok tree <- readChoice 0 [] scanner in
    let groupNames = !scanner.groupNames in
    if not (atEnd scanner) then refuse !scanner.offset "this `)` closes nothing" scanner
    else if sizeOf tree > mostInstructions then refuse 0 tooLarge scanner
    else Ok { program = programOf tree #groupNames; groupNames };

-- An error as `POSITION: MESSAGE`, with characters counted from 1, in constant time.
--
--     result.match (\_ -> "fine") regex.describe (regex.compile "a**")
--       --> "3: there is nothing to repeat"
describe (failure: Error) : String = "\(failure.position + 1): \(failure.message)";

-- As `compile`, for a pattern that is part of the program: a mistake in it is a run-time failure.
--
--     regex.matches (regex.of "^\\d+$") "2031"  --> true
of (pattern: String) : Regex =
  match compile pattern with
  | Ok regex => regex
  | Err failure => error "the pattern `\(pattern)` has a mistake at \(describe failure)";

-- The pattern that matches just this text.
--
--     regex.escape "1+1 (é)"  --> "1\\+1\\ \\(é\\)"
escape (text: String) : String =
  let isSpecial (it: String) = string.contains it "\\.+*?()|[]{}^$#-" || string.trim it == "" in
  string.characters text
  |> array.map (\it -> if isSpecial it then "\\" ++ it else it)
  |> string.concat;

-- Searching

-- A match as the search gives it: its start and end in characters and then in bytes, and those of
-- its groups in bytes, or -1.
private type Found = [Int];

-- Combines the matches in order. They come some at a time, followed by where the search stands.
private strict foldFound B
    (f: B -> Found -> B)
    (initial: B)
    (withGroups: Bool)
    (regex: Regex)
    (text: String)
    : B =
  letrec from (progress: [Int]) (state: B) : B =
    let batch = search 128 withGroups progress regex.program text in
    let next = array.foldLeft f state (array.take (#batch - 1) batch) in
    match batch !! (#batch - 1) with
    | [] => next
    | rest => from rest next
  in
  from [] initial;

private strict matchOf (text: String) (found: Found) : Match =
  let group (index: Int) : Option String =
    let start = found !! (4 + 2 * index) in
    if start < 0 then None else Some (utf8.slice start (found !! (5 + 2 * index)) text)
  in
  {
    start = found !! 0;
    end = found !! 1;
    text = utf8.slice (found !! 2) (found !! 3) text;
    groups = array.generate group (#found / 2 - 2);
  };

-- Whether the pattern matches somewhere in the text. Put it between `^` and `$` to ask about the
-- whole.
--
--     array.map (regex.matches (regex.of "(?i)colou?r")) ["a Color"; "collar"]  --> [true; false]
matches (regex: Regex) (text: String) : Bool = isFound regex.program text;

-- The first match, if there is one.
--
--     regex.find (regex.of "(\\d+)(px)?") "é 12em"
--       --> { value = { start = 2; end = 4; text = "12"; groups = [{ value = "12" }; ()] } }
find (regex: Regex) (text: String) : Option Match =
  match search 1 true [] regex.program text with
  | [found; _] => Some (matchOf text found)
  | _ => None;

-- Combines the matches that `findAll` gives in order, holding few at a time.
--
--     regex.foldMatches (\total it -> total + it.end - it.start) 0 (regex.of "a+") "aa a"  --> 3
strict foldMatches B (f: B -> Match -> B) (initial: B) (regex: Regex) (text: String) : B =
  foldFound (\state found -> f state (matchOf text found)) initial true regex text;

-- The matches from the left, none of which overlap. As in Perl and Python, an empty one may touch
-- the matches beside it.
--
--     regex.findAll (regex.of "\\w+") "to be" |> array.map (\it -> it.text)  --> ["to"; "be"]
--     regex.findAll (regex.of "a*") "ba" |> array.map (\it -> it.text)  --> [""; "a"; ""]
strict findAll (regex: Regex) (text: String) : [Match] =
  foldMatches (\(all: [Match]) it -> all ++ [it]) [] regex text;

-- The number of matches that `findAll` gives.
--
--     regex.count (regex.of "an") "banana"  --> 2
count (regex: Regex) (text: String) : Int = foldFound (\total _ -> total + 1) 0 false regex text;

-- The text of the group with a name, if there is one and it took part in the match, in time linear
-- in the number of groups.
--
--     let pair = regex.of "(?<key>\\w+)=(?<value>\\w+)" in
--     regex.find pair "a=1" |> option.andThen (regex.named pair "value")  --> { value = "1" }
named (regex: Regex) (name: String) (found: Match) : Option String =
  let Some index <- array.findIndex (\it -> it == name && it != "") regex.groupNames in
  found.groups !! index;

-- The text between the matches, and after each but the last, the pieces that `f` makes of the
-- match.
private strict interleave
    (f: Found -> [String])
    (withGroups: Bool)
    (regex: Regex)
    (text: String)
    : [String] =
  let step (pieces: [String]; from: Int) (found: Found) =
    (pieces ++ [utf8.slice from (found !! 2) text] ++ f found; found !! 3)
  in
  let (pieces; from) = foldFound step ([] : [String]; 0) withGroups regex text in
  pieces ++ [utf8.slice from (utf8.size text) text];

-- The pieces between the matches, empty ones too.
--
--     regex.split (regex.of "\\s*[,;]\\s*") "a , b;;c"  --> ["a"; "b"; ""; "c"]
split (regex: Regex) (text: String) : [String] = interleave (\_ -> []) false regex text;

-- The text with what `f` gives in place of each match.
--
--     regex.replaceWith (regex.of "\\b\\w") (\it -> string.toUpper it.text) "to be"  --> "To Be"
strict replaceWith (regex: Regex) (f: Match -> String) (text: String) : String =
  string.concat (interleave (\found -> [f (matchOf text found)]) true regex text);

private reference : Regex = of "\\$(?:\\$|(\\d+)|\\{(\\w+)\\})";

-- The text with a template in place of each match. There `$1` or `${1}` is the first group,
-- `${name}` a named one, `$0` the whole match and `$$` a dollar sign. Anything else stands for
-- itself.
--
--     regex.replace (regex.of "(\\w+)@(?<host>\\w+)") "${host}: $1, $$$9" "al@home"
--       --> "home: al, $$9"
strict replace (regex: Regex) (template: String) (text: String) : String =
  let meaning (written: Match) : Match -> String =
    let name = string.concat (array.map (option.withDefault "") written.groups) in
    let byName = array.findIndex (\it -> it == name) regex.groupNames in
    match (int.parse name; byName) with
    | _ if name == "" => (\_ -> "$")
    | (Some 0; _) => (\found -> found.text)
    | (Some number; _) if number <= #regex.groupNames => (\found ->
      option.withDefault "" (found.groups !! (number - 1)))
    | (_; Some index) => (\found -> option.withDefault "" (found.groups !! index))
    | _ => (\_ -> written.text)
  in
  let fill (found: Match) (pieces: [String]) (meanings: [Match -> String]) =
    pieces !! 0
      ++ string.concat (array.mapIndexed (\index f -> f found ++ pieces !! (index + 1)) meanings)
  in
  if string.contains "$" template then
    let (pieces; meanings) =
      (split reference template; array.map meaning (findAll reference template))
    in
    replaceWith regex (\found -> fill found pieces meanings) text
  else string.join template (split regex text);
