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

-- Any JSON value. Take one apart with `match`, or with `get`, `at` and the conversions.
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

-- The outermost level of a value, in constant time.
--
--     match json.shape (json.string "a") with | (text: String) => text | _ => "other"  --> "a"
shape (value: Value) : Shape Value = value;

-- The value `null`.
null : Value = ();

-- `true` or `false` as a value.
--
--     json.compact (json.bool true)  --> "true"
bool (truth: Bool) : Value = truth;

-- A numeral as a value.
number (numeral: Numeral) : Value = numeral;

-- The numeral of an integer.
--
--     json.compact (json.number (json.intNumeral 7))  --> "7"
intNumeral (integer: Int) : Numeral = numeralOf (toString integer);

-- The shortest numeral that reads back as the number. Infinities and NaN have none.
--
--     option.isNone (json.doubleNumeral math.nan)  --> true
doubleNumeral (real: Double) : Option Numeral =
  if math.isFinite real then Some (numeralOf (toString real)) else None;

-- An integer as a value.
--
--     json.compact (json.int (-3))  --> "-3"
int (integer: Int) : Value = number (intNumeral integer);

-- A number as a value. Infinities and NaN, which JSON lacks, become null.
--
--     json.compact (json.array [json.double 0.1; json.double math.infinity])  --> "[0.1,null]"
double (real: Double) : Value =
  match doubleNumeral real with
  | Some numeral => number numeral
  | None => null;

-- A string as a value.
--
--     json.compact (json.string "a\tb")  --> "\"a\\tb\""
string (text: String) : Value = text;

-- An array as a value, in constant time.
array (items: [Value]) : Value = items;

-- A member for `object`.
member (key: String) (value: Value) : Member Value = { key; value };

-- An object as a value, in constant time.
--
--     json.compact (json.object [json.member "a" json.null])  --> "{\"a\":null}"
object (members: [Member Value]) : Value = { members };

-- `"null"`, `"boolean"`, `"number"`, `"string"`, `"array"` or `"object"`.
--
--     json.kind (json.int 1)  --> "number"
kind (value: Value) : String =
  match value with
  | () => "null"
  | (_: Bool) => "boolean"
  | (_: Numeral) => "number"
  | (_: String) => "string"
  | (_: [Value]) => "array"
  | (_: Members Value) => "object";

-- The truth value, if it is one.
--
--     json.toBool (json.bool false)  --> { value = false }
toBool (value: Value) : Option Bool =
  match value with
  | (truth: Bool) => Some truth
  | _ => None;

-- The integer, if it is a number that has no fraction or exponent and that an `Int` holds.
--
--     [json.toInt (json.int 2); json.toInt (json.double 2.5)]  --> [{ value = 2 }; ()]
toInt (value: Value) : Option Int =
  match value with
  | (numeral: Numeral) => ints.parse (spellingOf numeral)
  | _ => None;

-- The nearest `Double`, if it is a number. One that is too large gives an infinity.
--
--     json.toDouble (json.int 2)  --> { value = 2.0 }
toDouble (value: Value) : Option Double =
  match value with
  | (numeral: Numeral) => math.parse (spellingOf numeral)
  | _ => None;

-- The text, if it is a string.
--
--     json.toText (json.string "a")  --> { value = "a" }
toText (value: Value) : Option String =
  match value with
  | (text: String) => Some text
  | _ => None;

-- The items, if it is an array, in constant time.
--
--     json.toArray (json.array [])  --> { value = [] }
toArray (value: Value) : Option [Value] =
  match value with
  | (items: [Value]) => Some items
  | _ => None;

-- The members, if it is an object, in constant time.
--
--     json.toMembers (json.object [])  --> { value = [] }
toMembers (value: Value) : Option [Member Value] =
  match value with
  | { members } => Some members
  | _ => None;

private lastWith (key: String) (end: Int) (members: [Member Value]) : Option Value =
  if end == 0 then None
  else if (members !! (end - 1)).key == key then Some (members !! (end - 1)).value
  else lastWith key (end - 1) members;

-- The last value of a key, if it is an object that has one, in time linear in its members.
--
--     let twice = json.object [json.member "a" (json.int 1); json.member "a" (json.int 2)] in
--     option.andThen json.toInt (json.get "a" twice)  --> { value = 2 }
get (key: String) (value: Value) : Option Value =
  match value with
  | { members } => lastWith key #members members
  | _ => None;

-- The item at an index, if it is an array that has one, in constant time.
--
--     option.map json.kind (json.at 0 (json.array [json.null]))  --> { value = "null" }
at (index: Int) (value: Value) : Option Value =
  match value with
  | (items: [Value]) => arrays.get index items
  | _ => None;

-- The scanner reads bytes, among them `"` 34, `,` 44, `-` 45, `:` 58, `[` 91, `\` 92, `]` 93, `{`
-- 123 and `}` 125.
--
-- A failure moves the scanner to the end of the text, where every loop stops; only the first
-- counts.
private type Scanner = {
  text: String;
  offset: Ref Int;
  failure: Ref (Option Error);
  keys: Keys;
  limit: Int;
};

private fail (offset: Int) (message: String) (scanner: Scanner) : () =
  scanner.offset := utf8.size scanner.text >>
  if !scanner.failure == None then
    scanner.failure := Some (utf8.position offset scanner.text , { offset; message });

private expected (what: String) (offset: Int) (scanner: Scanner) : () =
  let code = utf8.codeAt offset scanner.text in
  let found =
    if code < 0 then "the end of the text"
    else if (code > 32 && code < 127) || char.isAlphanumeric code then "`\(char.text code)`"
    else "U+" ++ strings.padStart 4 "0" (strings.toUpper (strings.radix 16 code))
  in
  fail offset "expected \(what), found \(found)" scanner;

-- Moves to the next byte that is not white space, and gives it.
private peek (scanner: Scanner) : Int =
  let byte = utf8.byteAt !scanner.offset scanner.text in
  if byte > 32 then byte
  else
    scanner.offset := skipSpace !scanner.offset scanner.text >>
    utf8.byteAt !scanner.offset scanner.text;

private advance (scanner: Scanner) : () = scanner.offset := !scanner.offset + 1;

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
  match utf8.byteAt end text with
  | 34 => scanner.offset := end + 1 >> read
  | 92 => readEscape start end read scanner
  | -1 => fail start "this string is never closed" scanner >> ""
  | _ => expected "`\"` or an escape" end scanner >> "";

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
  readString !scanner.offset (!scanner.offset + 1) "" scanner;

private readKey (scanner: Scanner) : String =
  let start = !scanner.offset + 1 in
  let end = skipPlain start scanner.text in
  if utf8.byteAt end scanner.text != 34 then readQuoted scanner
  else scanner.offset := end + 1 >> sharedSlice start end scanner.text scanner.keys;

-- The end of the digits at an offset, of which there must be one.
private afterDigits (offset: Int) (scanner: Scanner) : Int =
  let end = skipDigits offset scanner.text in
  if end > offset then end else expected "a digit" offset scanner >> !scanner.offset;

private readNumber (scanner: Scanner) : Value =
  let text = scanner.text in
  let start = !scanner.offset in
  let first = if utf8.byteAt start text == 45 then start + 1 else start in
  let whole = afterDigits first scanner in
  (
    if whole > first + 1 && utf8.byteAt first text == 48 then
      fail first "a number cannot start with an extra zero" scanner
  ) >>
  let fraction = if utf8.byteAt whole text == 46 then afterDigits (whole + 1) scanner else whole in
  let letter = utf8.byteAt fraction text in
  let end =
    if letter == 69 || letter == 101 then
      let sign = utf8.byteAt (fraction + 1) text in
      afterDigits (if sign == 43 || sign == 45 then fraction + 2 else fraction + 1) scanner
    else fraction
  in
  scanner.offset := max end !scanner.offset >> number (numeralOf (utf8.slice start end text));

private readWord (word: String) (value: Value) (scanner: Scanner) : Value =
  if utf8.matchesAt word !scanner.offset scanner.text then
    scanner.offset := !scanner.offset + utf8.size word >> value
  else fail !scanner.offset "expected `\(word)`" scanner >> null;

private readItems (depth: Int) (done: [Value]) (scanner: Scanner) : [Value] =
  let items = done ++ [readValue depth scanner] in
  match peek scanner with
  | 44 => advance scanner >> readItems depth items scanner
  | 93 => advance scanner >> items
  | _ => expected "`,` or `]`" !scanner.offset scanner >> items;

private readMembers (depth: Int) (done: [Member Value]) (scanner: Scanner) : [Member Value] =
  let key =
    if peek scanner == 34 then readKey scanner
    else expected "a key in double quotes" !scanner.offset scanner >> ""
  in
  (if peek scanner == 58 then advance scanner else expected "`:`" !scanner.offset scanner) >>
  let members = done ++ [{ key; value = readValue depth scanner }] in
  match peek scanner with
  | 44 => advance scanner >> readMembers depth members scanner
  | 125 => advance scanner >> members
  | _ => expected "`,` or `}`" !scanner.offset scanner >> members;

private readValue (depth: Int) (scanner: Scanner) : Value =
  match peek scanner with
  | 34 => string (readQuoted scanner)
  | 91 | 123 if depth >= scanner.limit =>
    fail !scanner.offset "arrays and objects are nested over \(scanner.limit) deep" scanner >> null
  | 91 =>
    advance scanner >>
    array (if peek scanner == 93 then advance scanner >> [] else readItems (depth + 1) [] scanner)
  | 123 =>
    advance scanner >>
    object (
      if peek scanner == 125 then advance scanner >> [] else readMembers (depth + 1) [] scanner
    )
  | 116 => readWord "true" (bool true) scanner
  | 102 => readWord "false" (bool false) scanner
  | 110 => readWord "null" null scanner
  | byte if byte == 45 || char.isDigit byte => readNumber scanner
  | _ => expected "a value" !scanner.offset scanner >> null;

-- Parses as `parse` does, with at most `limit` arrays and objects inside one another.
--
--     result.mapError json.describe (json.parseWithin 1 "[[]]")
--       --> { error = "1:2: arrays and objects are nested over 1 deep" }
pure parseWithin (limit: Int) (text: String) : Result Value Error =
  let start = if strings.startsWith "\u{FEFF}" text then 3 else 0 in
  let scanner : Scanner = {
    text;
    offset = ref start;
    failure = ref (None : Option Error);
    keys = noKeys ();
    limit;
  } in
  let value = readValue 0 scanner in
  (if peek scanner >= 0 then expected "the end of the text" !scanner.offset scanner) >>
  match !scanner.failure with
  | Some failure => Err failure
  | None => Ok value;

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
describe (failure: Error) : String = "\(failure.line):\(failure.column): \(failure.message)";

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
  match value with
  | () => put "null"
  | true => put "true"
  | false => put "false"
  | (numeral: Numeral) => put (spellingOf numeral)
  | (text: String) => put "\"" >> putEscaped put 0 text >> put "\""
  | [] => put "[]"
  | { members = [] } => put "{}"
  | (items: [Value]) =>
    let inner = margin ++ indent in
    let separator = "," ++ inner in
    for 0 #items (\index ->
      put (if index == 0 then "[" ++ inner else separator) >>
      putValue put indent inner (items !! index)) >>
    put (margin ++ "]")
  | { members } =>
    let inner = margin ++ indent in
    let separator = ",\(inner)\"" in
    for 0 #members (\index ->
      put (if index == 0 then "{\(inner)\"" else separator) >>
      putEscaped put 0 (members !! index).key >>
      put (if strings.isEmpty indent then "\":" else "\": ") >>
      putValue put indent inner (members !! index).value) >>
    put (margin ++ "}");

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
    match part with
    | () => new language.Null
    | (truth: Bool) => new language.Boolean truth
    | (numeral: Numeral) => new language.Number numeral
    | (text: String) => new language.Text text
    | (items: [Value]) => new language.Array (arrays.map build items)
    | { members } =>
      new language.Object (arrays.map (\it -> { key = it.key; value = build it.value }) members)
  in
  build value;
