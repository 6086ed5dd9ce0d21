-- Tables as comma-separated values, by RFC 4180. Lines may end in LF, CRLF or CR, and empty ones
-- are skipped. A quote within a field that does not start with one stands for itself. Rows need not
-- have the same length, and none may be over 16 MiB. Times are linear in the text.

import std.array;
import std.int;
import std.io;
import std.math;
import std.option;
import std.string;
import std.utf8;

-- Where and why a text is not CSV. Lines count from 1.
type Error = { line: Int; message: String };

-- The fields of a row, and the line on which it starts.
type Row = { line: Int; fields: [String] };

private longestRow = 16 * 1024 * 1024;
private quote = 34;
private lineFeed = 10;
private carriageReturn = 13;

-- The text to be read, and the characters that end a field without quotes.
private type Source = { text: String; separator: String; stops: String };

private type Scan =
  -- The fields, and the offset and the line of the line end after them, or of the text's end.
  | Fields [String] Int Int
  -- The line of a quote that the text does not close.
  | Unclosed Int
  | Malformed Error;

private strict sourceOf (separator: String) (text: String) : Source =
  if string.length separator != 1 || string.contains separator "\"\r\n" then
    error "a CSV separator is one character, and not a quote or a line end"
  else { text; separator; stops = separator ++ "\r\n" };

-- The offset after the line end at `offset`.
private strict afterLineEnd (offset: Int) (text: String) : Int =
  if utf8.matchesAt "\r\n" offset text then offset + 2 else offset + 1;

-- The rest of a row from the start of a field, after the fields that are `done`.
private strict scanField (source: Source) (offset: Int) (line: Int) (done: [String]) : Scan =
  let text = source.text in
  letrec quoted (from: Int) (current: Int) (hasQuotes: Bool) : Scan =
    let stop = utf8.skipUntil "\"\r\n" from text in
    if stop == utf8.size text then Unclosed line
    else if utf8.byteAt stop text != quote then
      quoted (afterLineEnd stop text) (current + 1) hasQuotes
    else if utf8.byteAt (stop + 1) text == quote then quoted (stop + 2) current true
    else
      let inside = utf8.slice (offset + 1) stop text in
      let field = if hasQuotes then string.replace "\"\"" "\"" inside else inside in
      scanRest source (stop + 1) current (done ++ [field])
  in
  if utf8.byteAt offset text == quote then quoted (offset + 1) line false
  else
    let stop = utf8.skipUntil source.stops offset text in
    scanRest source stop line (done ++ [utf8.slice offset stop text]);

-- The rest of a row from the end of a field.
private strict scanRest (source: Source) (offset: Int) (line: Int) (done: [String]) : Scan =
  let byte = utf8.byteAt offset source.text in
  if byte < 0 || byte == lineFeed || byte == carriageReturn then Fields done offset line
  else if utf8.matchesAt source.separator offset source.text then
    scanField source (offset + utf8.size source.separator) line done
  else Malformed { line; message = "a quote ends a field here, but more text follows it" };

-- Rows that are read one at a time. Its fields are this module's own, and may change.
type Reader = {
  source: Ref Source;
  offset: Ref Int;
  line: Ref Int;
  -- The next piece of the text, if there is more.
  more: () -> Option String;
};

private readerOf (separator: String) (text: String) (more: () -> Option String) : Reader =
  let start = if string.startsWith "\u{FEFF}" text then 3 else 0 in
  { source = ref (sourceOf separator text); offset = ref start; line = ref 1; more };

-- The text with more after it, of at least `size` bytes in all if there is so much.
private strict extended (size: Int) (more: () -> Option String) (text: String) : String =
  match more () with
  | Some piece if utf8.size text + utf8.size piece < size => extended size more (text ++ piece)
  | Some piece => text ++ piece
  | None => text;

-- Adds to the unread text, and says whether there was more. A long row is scanned again only when
-- its text has doubled.
private refill (reader: Reader) : Bool =
  let source = !reader.source in
  let unread = utf8.slice !reader.offset (utf8.size source.text) source.text in
  let wanted = if utf8.size unread < 4096 then 0 else min (2 * utf8.size unread) (longestRow + 2) in
  let text = extended wanted reader.more unread in
  let hasMore = utf8.size text > utf8.size unread in
  (if hasMore then (reader.source := { source with text = text } >> reader.offset := 0)) >> hasMore;

-- The next row, or nothing after the last. After an error it gives that error again.
--
--     ignore (fs.writeText "in.csv" "\na;b\n") >>
--     let Ok file <- fs.openReader "in.csv" in
--     let rows = csv.reader file in Ok [csv.next rows; csv.next rows]
--       --> { value = [{ value = { value = { line = 2; fields = ["a"; "b"] } } }; { value = () }] }
next (reader: Reader) : Result (Option Row) Error =
  let source = !reader.source in
  let (start; line; size) = (!reader.offset; !reader.line; utf8.size source.text) in
  let tooLong = "a row is over 16 MiB long" in
  match scanField source start line [] with
  | Malformed failure => Err failure
  | Unclosed opened =>
    if size - start > longestRow then
      Err { line = opened; message = "\(tooLong), so this quote may never be closed" }
    else if refill reader then next reader
    else Err { line = opened; message = "this quote is never closed" }
  | Fields fields end last =>
    -- More text may go on with the last field, or make CRLF of a CR.
    let mayGoOn = end == size || end == size - 1 && utf8.byteAt end source.text == carriageReturn in
    if end - start > longestRow then Err { line; message = tooLong }
    else if mayGoOn && refill reader then next reader
    else if start == size then Ok None
    else
      reader.offset := min size (afterLineEnd end source.text) >>
      reader.line := last + 1 >>
      if end == start then next reader else Ok (Some { line; fields });

-- Combines the remaining rows in order, holding one at a time, up to the first error.
--
--     ignore (fs.writeText "in.csv" "a,b\nc\n") >>
--     let Ok file <- fs.openReader "in.csv" in
--     Ok (csv.foldRows (\count row -> count + #row.fields) 0 (csv.reader file))
--       --> { value = { value = 3 } }
foldRows B (f: B -> Row -> B) (initial: B) (reader: Reader) : Result B Error =
  match next reader with
  | Ok (Some row) => foldRows f (f initial row) reader
  | Ok None => Ok initial
  | Err failure => Err failure;

-- Calls `f` on each remaining row, holding one at a time, up to the first error.
--
--     ignore (fs.writeText "in.csv" "a\n\"b") >>
--     let Ok file <- fs.openReader "in.csv" in Ok (csv.forEachRow (\_ -> ()) (csv.reader file))
--       --> { value = { error = { line = 2; message = "this quote is never closed" } } }
forEachRow (f: Row -> ()) (reader: Reader) : Result () Error =
  foldRows (\() row -> f row) () reader;

-- As `parse`, with another separator. It is one character, and not a quote or a line end.
--
--     csv.parseWith ";" "1,5;2"  --> { value = [["1,5"; "2"]] }
pure parseWith (separator: String) (text: String) : Result [[String]] Error =
  readerOf separator text (\() -> None)
  |> foldRows (\(rows: [[String]]) row -> rows ++ [row.fields]) [];

-- The rows of a text, or its first mistake. A byte-order mark is skipped.
--
--     csv.parse "name,says\r\n\r\nAl,\"\"\"Hi\"\", twice\""
--       --> { value = [["name"; "says"]; ["Al"; "\"Hi\", twice"]] }
parse (text: String) : Result [[String]] Error = parseWith "," text;

-- An error as `LINE: MESSAGE`, to follow a file's name, in constant time.
--
--     result.mapError csv.describe (csv.parse "a\n\"b\"c")
--       --> { error = "2: a quote ends a field here, but more text follows it" }
describe (failure: Error) : String = "\(failure.line): \(failure.message)";

private sampleSize = 16384;

-- How many of the first rows have the commonest number of fields, if that is over one.
private agreement (separator: String) (sample: String) : Int =
  let rows = readerOf separator sample (\() -> None) in
  letrec widths (found: [Int]) : [Int] =
    match next rows with
    | Ok (Some row) if #found < 100 => widths (found ++ [#row.fields])
    | _ => found
  in
  widths []
  |> array.filter (\width -> width > 1)
  |> array.groupBy identity int.compare
  |> array.foldLeft (\most group -> max most #group.values) 0;

-- The separator that a spreadsheet names on a first line such as `sep=;`.
private declared (text: String) : Option String =
  let body = option.withDefault text (string.stripPrefix "\u{FEFF}" text) in
  utf8.slice 0 (utf8.skipUntil "\r\n" 0 body) body
  |> string.stripPrefix "sep="
  |> option.filter (\named -> string.length named == 1 && named != "\"");

-- The separator of a text, in constant time: the one that a first line such as `sep=;` names, or
-- else the one of tab, `;`, `|` and `,` that divides most of its first rows alike. It is `,` if
-- none divides any.
--
--     array.map csv.detect ["tea;price\ngreen;1,50\n"; "a\tb"; "one column"]  --> [";"; "\t"; ","]
pure detect (text: String) : String =
  let sample = string.take sampleSize text in
  -- Commas are the likeliest to be part of a field, so they lose a tie.
  let scores = array.map (\it -> (it; agreement it sample)) ["\t"; ";"; "|"; ","] in
  match (declared sample; array.maximum (\(_; a) (_; b) -> a - b) scores) with
  | (Some named; _) => named
  | (_; Some (best; score)) if score > 0 => best
  | _ => ",";

-- The rows of a stream with this separator, in memory bounded by the longest.
--
--     ignore (fs.writeText "in.csv" "a b,c") >>
--     let Ok file <- fs.openReader "in.csv" in Ok (csv.next (csv.readerWith " " file))
--       --> { value = { value = { value = { line = 1; fields = ["a"; "b,c"] } } } }
readerWith (separator: String) (input: io.Reader) : Reader =
  readerOf separator "" (\() -> io.readChunk input);

-- As `readerWith`, with the separator that `detect` finds. It reads some thousands of characters
-- ahead, and skips a first line such as `sep=;`.
--
--     ignore (fs.writeText "in.csv" "sep=|\na,b|c") >>
--     result.map (\file -> csv.next (csv.reader file)) (fs.openReader "in.csv")
--       --> { value = { value = { value = { line = 2; fields = ["a,b"; "c"] } } } }
reader (input: io.Reader) : Reader =
  let more () = io.readChunk input in
  let sample = extended sampleSize more "" in
  let rows = readerOf (detect sample) sample more in
  (if option.isSome (declared sample) then ignore (next rows)) >> rows;

-- The separator of a reader, in constant time.
--
--     csv.separator (csv.readerWith ";" io.stdin)  --> ";"
separator (rows: Reader) : String = (!rows.source).separator;

-- As `format`, with another separator.
--
--     csv.formatWith ";" [["1,5"; "a;b"]]  --> "1,5;\"a;b\"\r\n"
strict formatWith (separator: String) (rows: [[String]]) : String =
  let special = (sourceOf separator "").stops ++ "\"\u{FEFF}" in
  let written (field: String) =
    if utf8.skipUntil special 0 field == utf8.size field then field
    else "\"" ++ string.replace "\"" "\"\"" field ++ "\""
  in
  let line (fields: [String]) =
    match fields with
    -- Without quotes it would be an empty line.
    | [""] => "\"\"\r\n"
    | _ => string.join separator (array.map written fields) ++ "\r\n"
  in
  string.concat (array.map line rows);

-- The text of a table, with CRLF after each row, and quotes only where they are needed.
--
--     csv.format [["a"; "b,c"]; ["5\" nail"; ""]]  --> "a,\"b,c\"\r\n\"5\"\" nail\",\r\n"
format (rows: [[String]]) : String = formatWith "," rows;

-- The field, with a `'` before it if a spreadsheet might take it for a formula: if it is not a
-- number, and starts with a tab or a CR, or after any spaces with one of `=`, `+`, `-` and `@`.
--
--     array.map csv.defuse ["=A1"; "-1.5"; " @x"; "a=b"]  --> ["'=A1"; "-1.5"; "' @x"; "a=b"]
defuse (field: String) : String =
  let startsWithAny (characters: String) (text: String) = utf8.skipAny characters 0 text > 0 in
  let isNumber = option.isSome (option.filter math.isFinite (math.parse field)) in
  let isRisky = startsWithAny "\t\r" field || startsWithAny "=+-@＝＋－＠" (string.trimStart field) in
  if isRisky && not isNumber then "'" ++ field else field;

-- As `format`, with each field as `defuse` gives it. Use it for text from others that someone will
-- open in a spreadsheet.
--
--     csv.formatForSpreadsheet [["=1+1"; "-2"]]  --> "'=1+1,-2\r\n"
formatForSpreadsheet (rows: [[String]]) : String = format (array.map (array.map defuse) rows);
