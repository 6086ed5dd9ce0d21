-- Text. A string is immutable and always valid UTF-8. `++` takes amortised constant time, and the
-- first look into a string that it built takes linear time.
--
-- Lengths and indices count characters, which are Unicode code points, so finding an index takes
-- time in proportion to it; `std.utf8` goes straight to byte offsets. Times are linear in the text
-- unless stated.

import std.utf8;

-- The number of characters.
--
--     string.length "naïve"  --> 5
pure foreign "cp_std_string_length" length : String -> Int;

-- Whether there are no characters, in constant time.
--
--     string.isEmpty ""  --> true
isEmpty (text: String) : Bool = utf8.size text == 0;

-- -1, 0 or 1 as the first string is before, equal to or after the second, by code point.
--
--     [string.compare "a" "b"; string.compare "b" "b"; string.compare "b" "B"]  --> [-1; 0; 1]
pure foreign "cp_std_string_compare" compare : String -> String -> Int;

-- A number, never negative, that is the same for equal strings. It may differ between versions.
--
--     string.hash ("a" ++ "b") == string.hash "ab"  --> true
pure foreign "cp_std_string_hash" hash : String -> Int;

private pure foreign "cp_std_utf8_find" firstOffset : String -> Int -> String -> Int;
private pure foreign "cp_std_string_find_last" lastOffset : String -> String -> Int;
private pure foreign "cp_std_string_index_at" indexAt : Int -> String -> Int;

private toIndex (offset: Int) (text: String) : Option Int =
  if offset < 0 then None else Some (indexAt offset text);

-- Whether `part` stands somewhere in the text.
--
--     string.contains "nan" "banana"  --> true
contains (part: String) (text: String) : Bool = firstOffset part 0 text >= 0;

-- Whether the text starts with `prefix`, in time linear in the prefix.
--
--     string.startsWith "--" "--help"  --> true
startsWith (prefix: String) (text: String) : Bool = utf8.matchesAt prefix 0 text;

-- `endsWith suffix text` says whether the text ends with `suffix`, in time linear in the suffix.
--
--     string.endsWith ".cp" "main.cp"  --> true
pure foreign "cp_std_string_ends_with" endsWith : String -> String -> Bool;

-- The index at which `part` first stands.
--
--     string.indexOf "a" "çava"  --> { value = 1 }
indexOf (part: String) (text: String) : Option Int = toIndex (firstOffset part 0 text) text;

-- The index at which `part` last stands. At worst it takes the product of the two lengths.
--
--     string.lastIndexOf "a" "çava"  --> { value = 3 }
lastIndexOf (part: String) (text: String) : Option Int = toIndex (lastOffset part text) text;

-- `slice from to text` is the characters from index `from` up to, but not including, `to`, as far
-- as they exist.
--
--     string.slice 2 4 "naïve"  --> "ïv"
pure foreign "cp_std_string_slice" slice : Int -> Int -> String -> String;

-- The first `count` characters, or all if there are fewer, in time linear in `count`.
--
--     string.take 3 "naïve"  --> "naï"
take (count: Int) (text: String) : String = slice 0 count text;

-- `drop count text` is all but the first `count` characters, in amortised time linear in `count`.
--
--     string.drop 3 "naïve"  --> "ve"
pure foreign "cp_std_string_drop" drop : Int -> String -> String;

-- The characters before the first one that `keep` rejects.
--
--     string.takeWhile char.isDigit "12px"  --> "12"
takeWhile (keep: Int -> Bool) (text: String) : String =
  utf8.slice 0 (utf8.skipWhile keep 0 text) text;

-- The characters from the first one that `skip` rejects.
--
--     string.dropWhile char.isDigit "12px"  --> "px"
dropWhile (skip: Int -> Bool) (text: String) : String =
  utf8.slice (utf8.skipWhile skip 0 text) (utf8.size text) text;

-- What follows `prefix`, if the text starts with it.
--
--     string.stripPrefix "--" "--help"  --> { value = "help" }
stripPrefix (prefix: String) (text: String) : Option String =
  if startsWith prefix text then Some (utf8.slice (utf8.size prefix) (utf8.size text) text)
  else None;

-- What precedes `suffix`, if the text ends with it.
--
--     string.stripSuffix ".cp" "main.c"  --> ()
stripSuffix (suffix: String) (text: String) : Option String =
  if endsWith suffix text then Some (utf8.slice 0 (utf8.size text - utf8.size suffix) text)
  else None;

-- The text without white space at its start.
--
--     string.trimStart "  a b "  --> "a b "
pure foreign "cp_std_string_trim_start" trimStart : String -> String;

-- The text without white space at its end.
--
--     string.trimEnd "  a b \n"  --> "  a b"
pure foreign "cp_std_string_trim_end" trimEnd : String -> String;

-- The text without white space at either end.
--
--     string.trim "\u{A0} a b\r\n"  --> "a b"
trim (text: String) : String = trimEnd (trimStart text);

-- `split separator text` is the pieces between the separators, empty ones too. An empty separator
-- gives the characters.
--
--     string.split ", " "a, b, , c"  --> ["a"; "b"; ""; "c"]
--     string.split "," ""  --> [""]
pure foreign "cp_std_string_split" split : String -> String -> [String];

-- The text on each side of the first separator, if there is one.
--
--     string.splitOnce "=" "key=a=b"  --> { value = { before = "key"; after = "a=b" } }
splitOnce (separator: String) (text: String) : Option { before: String; after: String } =
  let offset = firstOffset separator 0 text in
  if offset < 0 then None
  else Some {
    before = utf8.slice 0 offset text;
    after = utf8.slice (offset + utf8.size separator) (utf8.size text) text;
  };

-- The lines, without their ends, which are LF or CRLF. The last line need not have an end.
--
--     string.lines "a\r\n\nb\n"  --> ["a"; ""; "b"]
pure foreign "cp_std_string_lines" lines : String -> [String];

-- The pieces between runs of white space.
--
--     string.words " to  be\n"  --> ["to"; "be"]
pure foreign "cp_std_string_words" words : String -> [String];

-- The longest runs of characters that `keep` accepts.
--
--     string.runs char.isLetter "Don't panic, 42!"  --> ["Don"; "t"; "panic"]
strict runs (keep: Int -> Bool) (text: String) : [String] =
  letrec from (start: Int) (found: [String]) : [String] =
    if start == utf8.size text then found
    else
      let end = utf8.skipWhile keep start text in
      from
        (utf8.next end text)
        (if end == start then found else found ++ [utf8.slice start end text])
  in
  from 0 [];

-- Each character as a string.
--
--     string.characters "né"  --> ["n"; "é"]
characters (text: String) : [String] = split "" text;

-- Each character as a number.
--
--     string.codePoints "né"  --> [110; 233]
pure foreign "cp_std_string_code_points" codePoints : String -> [Int];

-- The string of the characters. A number that is no character gives U+FFFD.
--
--     string.fromCodePoints [110; 233]  --> "né"
pure foreign "cp_std_string_from_code_points" fromCodePoints : [Int] -> String;

-- Whether `test` accepts every character.
--
--     string.all char.isDigit "2024"  --> true
all (test: Int -> Bool) (text: String) : Bool = utf8.skipWhile test 0 text == utf8.size text;

-- Whether `test` accepts some character.
--
--     string.any char.isSpace "a b"  --> true
any (test: Int -> Bool) (text: String) : Bool = not (all (\character -> not (test character)) text);

-- `join separator pieces` is the pieces with the separator between them.
--
--     string.join ", " ["a"; "b"]  --> "a, b"
pure foreign "cp_std_string_join" join : String -> [String] -> String;

-- The pieces one after another.
--
--     string.concat ["a"; "b"]  --> "ab"
concat (pieces: [String]) : String = join "" pieces;

-- `count` copies of the text, in O(log count) time until it is looked into.
--
--     string.repeat 3 "ab"  --> "ababab"
repeat (count: Int) (text: String) : String =
  if count <= 0 then ""
  else
    let half = repeat (count / 2) text in
    if count % 2 == 0 then half ++ half else half ++ half ++ text;

-- `replace old replacement text` replaces each `old`, from the left and without overlap. An empty
-- `old` changes nothing.
--
--     string.replace "an" "AN" "banana"  --> "bANANa"
pure foreign "cp_std_string_replace" replace : String -> String -> String -> String;

-- The characters in the opposite order.
--
--     string.reverse "né!"  --> "!én"
pure foreign "cp_std_string_reverse" reverse : String -> String;

-- The text in capitals, by Unicode's rules for no particular language.
--
--     string.toUpper "Straße é"  --> "STRASSE É"
pure foreign "cp_std_string_to_upper" toUpper : String -> String;

-- The text in small letters, by Unicode's rules for no particular language.
--
--     string.toLower "ÉCOLE ΟΔΟΣ"  --> "école οδος"
pure foreign "cp_std_string_to_lower" toLower : String -> String;

private padding (width: Int) (fill: String) (text: String) : String =
  let missing = width - length text in
  if missing <= 0 || isEmpty fill then ""
  else repeat (missing / length fill) fill ++ take (missing % length fill) fill;

-- The text with as much of `fill` before it as makes it `width` characters long.
--
--     string.padStart 4 "0" "42"  --> "0042"
padStart (width: Int) (fill: String) (text: String) : String = padding width fill text ++ text;

-- The text with as much of `fill` after it as makes it `width` characters long.
--
--     string.padEnd 5 ". " "é"  --> "é. . "
padEnd (width: Int) (fill: String) (text: String) : String = text ++ padding width fill text;

-- `fixed decimals number` writes a number with that many digits, up to 1000, after the point.
--
--     string.fixed 2 3.14159  --> "3.14"
pure foreign "cp_std_string_fixed" fixed : Int -> Double -> String;

-- `scientific decimals number` writes a number with an exponent, and that many digits, up to 1000,
-- after the point.
--
--     string.scientific 2 1234.5  --> "1.23e+3"
pure foreign "cp_std_string_scientific" scientific : Int -> Double -> String;

-- `radix base number` writes an integer in a base from 2 to 36.
--
--     string.radix 16 (-255)  --> "-ff"
pure foreign "cp_std_string_radix" radix : Int -> Int -> String;

-- An integer with the separator between its groups of three digits.
--
--     string.grouped "," (-1234067)  --> "-1,234,067"
grouped (separator: String) (number: Int) : String =
  if number / 1000 == 0 then toString number
  else
    let last = if number < 0 then -(number % 1000) else number % 1000 in
    grouped separator (number / 1000) ++ separator ++ padStart 3 "0" (toString last);
