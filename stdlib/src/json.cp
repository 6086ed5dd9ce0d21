-- JSON, as RFC 8259 defines it. `parse` gives a `Value`, which `compact` and `pretty` write back
-- with its members in order and its numbers spelt as they were. Times are linear in the text unless
-- stated.
--
--     let name (user: json.Value) = option.andThen json.toText (json.get "name" user) in
--     result.map name (json.parse "{\"name\": \"Al\"}")  --> { value = { value = "Al" } }
--     json.compact (json.object [json.member "tags" (json.array [json.string "cp"; json.int 1])])
--       --> "{\"tags\":[\"cp\",1]}"
--
-- `Sig` is the same data as a compositional interface. A trait that implements it is a new
-- operation, which `interpret` runs on a value:
--
--     type Depth = { depth: Int };
--     deepest (parts: [Depth]) = array.foldLeft (\n (part: Depth) -> max n part.depth) 0 parts;
--     depth = trait implements json.Sig<Depth> => {
--       (Array items).depth = 1 + deepest items;
--       (Object members).depth = 1 + deepest (array.map (\m -> m.value) members);
--       _.depth = 0;
--     };
--     result.map (\v -> json.interpret @Depth (new depth) v) (json.parse "[1, {\"a\": []}]")
--       --> { value = { depth = 3 } }
--
-- A new case says what it is in JSON, and then goes anywhere that the others do:
--
--     type RangeSig<J> = { Range: Int -> Int -> J };
--     ranges = trait implements RangeSig<json.Encoding> => {
--       (Range from to).json = json.array (array.map json.int (array.range from to));
--     };
--     open new json.encoding , ranges in json.compact (Array [Null; Range 1 4]).json
--       --> "[null,[1,2,3]]"

import std.array as arrays;
import std.char;
import std.int as ints;
import std.io;
import std.math;
import std.string as strings;
import std.utf8;

-- A number, exactly as it is spelt, however long. Read it with `toInt` or `toDouble`.
foreign type Numeral;

-- A name in an object, with its value.
type Member V = { key: String; value: V };

-- The members of an object, in order. A key may come more than once.
type Members V = { members: [Member V] };

-- One level of a JSON value whose parts are of type `V`. `()` is null.
type Shape V = () | Bool | Numeral | String | [V] | Members V;

-- Any JSON value. Take one apart with `shape`, or with `get`, `at` and the conversions.
type Value = fix V. Shape V;

-- Where and why a text is not JSON. Lines and columns count from 1, and the offset in bytes from 0.
type Error = { line: Int; column: Int; offset: Int; message: String };

private pure foreign "cp_std_json_same" numeralOf : String -> Numeral;
private pure foreign "cp_std_json_same" spellingOf : Numeral -> String;
private pure foreign "cp_std_json_skip_space" skipSpace : Int -> String -> Int;
private pure foreign "cp_std_json_skip_digits" skipDigits : Int -> String -> Int;
private pure foreign "cp_std_json_skip_plain" skipPlain : Int -> String -> Int;
private foreign type Keys;
private foreign "cp_std_json_no_keys" noKeys : () -> Keys;
private foreign "cp_std_json_key" sharedSlice : Int -> Int -> String -> Keys -> String;

-- The outermost level of a value, for `switch`, in constant time.
--
--     switch json.shape (json.string "a") as found case String => found case Top => "other"  --> "a"
shape (value: Value) : Shape Value = unfold @Value value;

-- The value `null`.
null : Value = fold @Value ();

-- `true` or `false` as a value.
--
--     json.compact (json.bool true)  --> "true"
bool (truth: Bool) : Value = fold @Value truth;

-- A numeral as a value.
number (numeral: Numeral) : Value = fold @Value numeral;

-- The numeral of an integer.
--
--     json.compact (json.number (json.intNumeral 7))  --> "7"
intNumeral (integer: Int) : Numeral = numeralOf (toString integer);

-- The shortest numeral that reads back as the number. Infinities and NaN have none.
--
--     option.isNone (json.doubleNumeral math.nan)  --> true
doubleNumeral (real: Double) : Option Numeral =
  if math.isFinite real then some @Numeral (numeralOf (toString real)) else ();

-- An integer as a value.
--
--     json.compact (json.int (-3))  --> "-3"
int (integer: Int) : Value = number (intNumeral integer);

-- A number as a value. Infinities and NaN, which JSON lacks, become null.
--
--     json.compact (json.array [json.double 0.1; json.double math.infinity])  --> "[0.1,null]"
double (real: Double) : Value =
  switch doubleNumeral real as found
    case Some Numeral => number found.value
    case None => null;

-- A string as a value.
--
--     json.compact (json.string "a\tb")  --> "\"a\\tb\""
string (text: String) : Value = fold @Value text;

-- An array as a value, in constant time.
array (items: [Value]) : Value = fold @Value items;

-- A member for `object`.
member (key: String) (value: Value) : Member Value = { key = key; value = value };

-- An object as a value, in constant time.
--
--     json.compact (json.object [json.member "a" json.null])  --> "{\"a\":null}"
object (members: [Member Value]) : Value = fold @Value { members = members };

-- `"null"`, `"boolean"`, `"number"`, `"string"`, `"array"` or `"object"`.
--
--     json.kind (json.int 1)  --> "number"
kind (value: Value) : String =
  switch shape value
    case () => "null"
    case Bool => "boolean"
    case Numeral => "number"
    case String => "string"
    case [Value] => "array"
    case Members Value => "object";

-- The truth value, if it is one.
--
--     json.toBool (json.bool false)  --> { value = false }
toBool (value: Value) : Option Bool =
  switch shape value as found
    case Bool => some @Bool found
    case Top => ();

-- The integer, if it is a number that has no fraction or exponent and that an `Int` holds.
--
--     [json.toInt (json.int 2); json.toInt (json.double 2.5)]  --> [{ value = 2 }; ()]
toInt (value: Value) : Option Int =
  switch shape value as found
    case Numeral => ints.parse (spellingOf found)
    case Top => ();

-- The nearest `Double`, if it is a number. One that is too large gives an infinity.
--
--     json.toDouble (json.int 2)  --> { value = 2.0 }
toDouble (value: Value) : Option Double =
  switch shape value as found
    case Numeral => math.parse (spellingOf found)
    case Top => ();

-- The text, if it is a string.
--
--     json.toText (json.string "a")  --> { value = "a" }
toText (value: Value) : Option String =
  switch shape value as found
    case String => some @String found
    case Top => ();

-- The items, if it is an array, in constant time.
--
--     json.toArray (json.array [])  --> { value = [] }
toArray (value: Value) : Option [Value] =
  switch shape value as found
    case [Value] => some @[Value] found
    case Top => ();

-- The members, if it is an object, in constant time.
--
--     json.toMembers (json.object [])  --> { value = [] }
toMembers (value: Value) : Option [Member Value] =
  switch shape value as found
    case Members Value => some @[Member Value] found.members
    case Top => ();

private lastWith (key: String) (end: Int) (members: [Member Value]) : Option Value =
  if end == 0 then ()
  else if (members !! (end - 1)).key == key then some @Value (members !! (end - 1)).value
  else lastWith key (end - 1) members;

-- The last value of a key, if it is an object that has one, in time linear in its members.
--
--     let twice = json.object [json.member "a" (json.int 1); json.member "a" (json.int 2)] in
--     option.andThen json.toInt (json.get "a" twice)  --> { value = 2 }
get (key: String) (value: Value) : Option Value =
  switch shape value as found
    case Members Value => lastWith key (#found.members) found.members
    case Top => ();

-- The item at an index, if it is an array that has one, in constant time.
--
--     option.map json.kind (json.at 0 (json.array [json.null]))  --> { value = "null" }
at (index: Int) (value: Value) : Option Value =
  switch shape value as found
    case [Value] => arrays.get @Value index found
    case Top => ();

-- A failure moves the scanner to the end of the text, where every loop stops; only the first counts.
private type Scanner = {
  text: String;
  offset: Ref Int;
  failure: Ref (Option Error);
  keys: Keys;
  limit: Int;
};

private fail (offset: Int) (message: String) (scanner: Scanner) : () =
  scanner.offset := utf8.size scanner.text >>
  switch !(scanner.failure)
    case Some Error => ()
    case None => scanner.failure :=
      some @Error (utf8.position offset scanner.text , { offset = offset; message = message });

private expected (what: String) (offset: Int) (scanner: Scanner) : () =
  let code = utf8.codeAt offset scanner.text in
  let found =
    if code < 0 then "the end of the text"
    else if (code > 32 && code < 127) || char.isAlphanumeric code then "`" ++ char.text code ++ "`"
    else "U+" ++ strings.padStart 4 "0" (strings.toUpper (strings.radix 16 code))
  in
  fail offset ("expected " ++ what ++ ", found " ++ found) scanner;

-- Moves to the next byte that is not white space, and gives it.
private peek (scanner: Scanner) : Int =
  let byte = utf8.byteAt !(scanner.offset) scanner.text in
  if byte > 32 then byte
  else
    scanner.offset := skipSpace !(scanner.offset) scanner.text >>
    utf8.byteAt !(scanner.offset) scanner.text;

private advance (scanner: Scanner) : () = scanner.offset := !(scanner.offset) + 1;

-- The value of the four hexadecimal digits at an offset, or -1.
private hexadecimal (offset: Int) (text: String) : Int =
  letrec from (index: Int) (total: Int) : Int =
    if index == 4 then total
    else
      let byte = utf8.byteAt (offset + index) text in
      if char.isDigit byte then from (index + 1) (16 * total + byte - 48)
      else if byte >= 65 && byte <= 70 then from (index + 1) (16 * total + byte - 55)
      else if byte >= 97 && byte <= 102 then from (index + 1) (16 * total + byte - 87)
      else -1
  in
  from 0 0;

-- The letters that follow a backslash, and the characters that they stand for.
private escapeLetters = "\"\\/bfnrt";
private escapedCharacters = "\"\\/\b\f\n\r\t";

private translate (byte: Int) (from: String) (to: String) : String =
  letrec search (index: Int) : String =
    if index == utf8.size from then ""
    else if utf8.byteAt index from == byte then utf8.slice index (index + 1) to
    else search (index + 1)
  in
  search 0;

-- The rest of the string whose opening quote is at `start`, after the part that is `done`.
private readString (start: Int) (offset: Int) (done: String) (scanner: Scanner) : String =
  let text = scanner.text in
  let end = skipPlain offset text in
  let read = done ++ utf8.slice offset end text in
  let byte = utf8.byteAt end text in
  if byte == 34 then scanner.offset := end + 1 >> read
  else if byte == 92 then readEscape start end read scanner
  else if byte < 0 then fail start "this string is never closed" scanner >> ""
  else expected "`\"` or an escape" end scanner >> "";

private readEscape (start: Int) (offset: Int) (done: String) (scanner: Scanner) : String =
  let text = scanner.text in
  let letter = utf8.byteAt (offset + 1) text in
  if letter == 117 then
    let high = hexadecimal (offset + 2) text in
    let isPair = high >= 0xD800 && high < 0xDC00 && utf8.matchesAt "\\u" (offset + 6) text in
    let low = if isPair then hexadecimal (offset + 8) text else -1 in
    if high < 0 then fail offset "`\\u` needs four hexadecimal digits" scanner >> ""
    else if low >= 0xDC00 && low < 0xE000 then
      let code = 0x10000 + (high - 0xD800) * 0x400 + low - 0xDC00 in
      readString start (offset + 12) (done ++ char.text code) scanner
    else readString start (offset + 6) (done ++ char.text high) scanner
  else
    let character = translate letter escapeLetters escapedCharacters in
    if character == "" then expected "one of `\"\\/bfnrtu` after `\\`" (offset + 1) scanner >> ""
    else readString start (offset + 2) (done ++ character) scanner;

private readQuoted (scanner: Scanner) : String =
  readString !(scanner.offset) (!(scanner.offset) + 1) "" scanner;

private readKey (scanner: Scanner) : String =
  let start = !(scanner.offset) + 1 in
  let end = skipPlain start scanner.text in
  if utf8.byteAt end scanner.text != 34 then readQuoted scanner
  else scanner.offset := end + 1 >> sharedSlice start end scanner.text scanner.keys;

-- The end of the digits at an offset, of which there must be one.
private afterDigits (offset: Int) (scanner: Scanner) : Int =
  let end = skipDigits offset scanner.text in
  if end > offset then end else expected "a digit" offset scanner >> !(scanner.offset);

private readNumber (scanner: Scanner) : Value =
  let text = scanner.text in
  let start = !(scanner.offset) in
  let first = if utf8.byteAt start text == 45 then start + 1 else start in
  let whole = afterDigits first scanner in
  (
    if whole > first + 1 && utf8.byteAt first text == 48 then
      fail first "a number cannot start with an extra zero" scanner
    else ()
  ) >>
  let fraction = if utf8.byteAt whole text == 46 then afterDigits (whole + 1) scanner else whole in
  let letter = utf8.byteAt fraction text in
  let end =
    if letter == 69 || letter == 101 then
      let sign = utf8.byteAt (fraction + 1) text in
      afterDigits (if sign == 43 || sign == 45 then fraction + 2 else fraction + 1) scanner
    else fraction
  in
  scanner.offset := max end !(scanner.offset) >> number (numeralOf (utf8.slice start end text));

private readWord (word: String) (value: Value) (scanner: Scanner) : Value =
  if utf8.matchesAt word !(scanner.offset) scanner.text then
    scanner.offset := !(scanner.offset) + utf8.size word >> value
  else fail !(scanner.offset) ("expected `" ++ word ++ "`") scanner >> null;

private readItems (depth: Int) (done: [Value]) (scanner: Scanner) : [Value] =
  let items = done ++ [readValue depth scanner] in
  let byte = peek scanner in
  if byte == 44 then advance scanner >> readItems depth items scanner
  else if byte == 93 then advance scanner >> items
  else expected "`,` or `]`" !(scanner.offset) scanner >> items;

private readMembers (depth: Int) (done: [Member Value]) (scanner: Scanner) : [Member Value] =
  let key =
    if peek scanner == 34 then readKey scanner
    else expected "a key in double quotes" !(scanner.offset) scanner >> ""
  in
  (if peek scanner == 58 then advance scanner else expected "`:`" !(scanner.offset) scanner) >>
  let members = done ++ [{ key = key; value = readValue depth scanner }] in
  let byte = peek scanner in
  if byte == 44 then advance scanner >> readMembers depth members scanner
  else if byte == 125 then advance scanner >> members
  else expected "`,` or `}`" !(scanner.offset) scanner >> members;

private readValue (depth: Int) (scanner: Scanner) : Value =
  let byte = peek scanner in
  if byte == 34 then string (readQuoted scanner)
  else if byte == 45 || char.isDigit byte then readNumber scanner
  else if (byte == 91 || byte == 123) && depth >= scanner.limit then
    let message = "arrays and objects are nested over " ++ toString scanner.limit ++ " deep" in
    fail !(scanner.offset) message scanner >> null
  else if byte == 91 then
    advance scanner >>
    array (if peek scanner == 93 then advance scanner >> [] else readItems (depth + 1) [] scanner)
  else if byte == 123 then
    advance scanner >>
    object (
      if peek scanner == 125 then advance scanner >> [] else readMembers (depth + 1) [] scanner
    )
  else if byte == 116 then readWord "true" (bool true) scanner
  else if byte == 102 then readWord "false" (bool false) scanner
  else if byte == 110 then readWord "null" null scanner
  else expected "a value" !(scanner.offset) scanner >> null;

-- Parses as `parse` does, with at most `limit` arrays and objects inside one another.
--
--     result.mapError json.describe (json.parseWithin 1 "[[]]")
--       --> { error = "1:2: arrays and objects are nested over 1 deep" }
pure parseWithin (limit: Int) (text: String) : Result Value Error =
  let start = if strings.startsWith "\u{FEFF}" text then 3 else 0 in
  let scanner : Scanner = {
    text = text;
    offset = ref start;
    failure = ref (() : Option Error);
    keys = noKeys ();
    limit = limit;
  } in
  let value = readValue 0 scanner in
  (if peek scanner < 0 then () else expected "the end of the text" !(scanner.offset) scanner) >>
  switch !(scanner.failure) as failure
    case Some Error => { error = failure.value }
    case None => { value = value };

-- The one value in a text, or its first mistake. Arrays and objects may nest 1,000 deep. A
-- byte-order mark is skipped, and the escape of half a surrogate pair becomes U+FFFD.
--
--     result.map json.compact (json.parse " [1.50, \"\\u00e9\"] ")  --> { value = "[1.50,\"é\"]" }
--     json.parse "[1,\n 2,]"
--       --> { error = { line = 2; column = 4; offset = 7; message = "expected a value, found `]`" } }
parse (text: String) : Result Value Error = parseWithin 1000 text;

-- An error as `LINE:COLUMN: MESSAGE`, to follow a file's name.
--
--     result.mapError json.describe (json.parse "nul")  --> { error = "1:1: expected `null`" }
describe (failure: Error) : String =
  toString failure.line ++ ":" ++ toString failure.column ++ ": " ++ failure.message;

private putEscaped (put: String -> ()) (offset: Int) (text: String) : () =
  let end = skipPlain offset text in
  put (utf8.slice offset end text) >>
  if end == utf8.size text then ()
  else
    let byte = utf8.byteAt end text in
    let letter = translate byte escapedCharacters escapeLetters in
    put (
      if letter == "" then "\\u" ++ strings.padStart 4 "0" (strings.radix 16 byte)
      else "\\" ++ letter
    ) >>
    putEscaped put (end + 1) text;

-- Hands the text of a value to `put`, piece by piece. `margin` starts a line at the value's depth.
private putValue (put: String -> ()) (indent: String) (margin: String) (value: Value) : () =
  switch shape value as found
    case () => put "null"
    case Bool => put (if found then "true" else "false")
    case Numeral => put (spellingOf found)
    case String => put "\"" >> putEscaped put 0 found >> put "\""
    case [Value] => (
      let inner = margin ++ indent in
      let separator = "," ++ inner in
      letrec from (index: Int) : () =
        if index == #found then put (margin ++ "]")
        else
          put (if index == 0 then "[" ++ inner else separator) >>
          putValue put indent inner (found !! index) >>
          from (index + 1)
      in
      if #found == 0 then put "[]" else from 0
    )
    case Members Value =>
      let inner = margin ++ indent in
      let separator = "," ++ inner ++ "\"" in
      letrec from (index: Int) : () =
        if index == #found.members then put (margin ++ "}")
        else
          put (if index == 0 then "{" ++ inner ++ "\"" else separator) >>
          putEscaped put 0 (found.members !! index).key >>
          put (if strings.isEmpty indent then "\":" else "\": ") >>
          putValue put indent inner (found.members !! index).value >>
          from (index + 1)
      in
      if #found.members == 0 then put "{}" else from 0;

private putIndented (put: String -> ()) (width: Int) (value: Value) : () =
  putValue put (strings.repeat width " ") (if width > 0 then "\n" else "") value;

-- The text of a value, with each item and member on a line, indented by `width` spaces a level. A
-- width of 0 is `compact`. Only quotes, backslashes and control characters are escaped.
--
--     json.pretty 2 (json.array [json.int 1; json.array []])  --> "[\n  1,\n  []\n]"
pure pretty (width: Int) (value: Value) : String =
  let text = ref "" in putIndented (\piece -> text := !text ++ piece) width value >> !text;

-- The text of a value, with no white space.
--
--     json.compact (json.array [json.int 1; json.array []])  --> "[1,[]]"
compact (value: Value) : String = pretty 0 value;

-- Writes what `pretty` gives, without holding the text in memory.
--
--     let save (w: io.Writer) = json.write 0 (json.array []) w >> io.closeWriter w in
--     ignore (result.andThen save (fs.openWriter "out.json")) >> fs.readText "out.json"
--       --> { value = "[]" }
write (width: Int) (value: Value) (writer: io.Writer) : () =
  putIndented (\piece -> io.write piece writer) width value;

-- JSON as a compositional interface.
type Sig<J> = {
  Null: J;
  Boolean: Bool -> J;
  Number: Numeral -> J;
  Text: String -> J;
  Array: [J] -> J;
  Object: [Member J] -> J;
};

-- The operation that gives a `Value`.
type Encoding = { json: Value };

-- Implements `Encoding` for the cases of `Sig`.
encoding = trait implements Sig<Encoding> => {
  (Null).json = null;
  (Boolean truth).json = bool truth;
  (Number numeral).json = number numeral;
  (Text text).json = string text;
  (Array items).json = array (arrays.map (\(item: Encoding) -> item.json) items);
  (Object members).json =
    object (arrays.map (\(it: Member Encoding) -> member it.key it.value.json) members);
};

-- Builds a value again with the constructors of `language`, and so gives it their operations.
--
--     json.compact (json.interpret @json.Encoding (new json.encoding) (json.int 1)).json  --> "1"
interpret J (language: Sig<J>) (value: Value) : J =
  letrec build (part: Value) : J =
    switch shape part as found
      case () => new language.Null
      case Bool => new language.Boolean found
      case Numeral => new language.Number found
      case String => new language.Text found
      case [Value] => new language.Array (arrays.map @Value @J build found)
      case Members Value =>
        let rebuild (it: Member Value) : Member J = { key = it.key; value = build it.value } in
        new language.Object (arrays.map @(Member Value) @(Member J) rebuild found.members)
  in
  build value;
