-- Strings by byte offset, for scanners and parsers. Where `std.string` counts characters from the
-- start, these functions go straight to an offset, from 0 to the string's `size`. An offset out of
-- that range is a run-time failure, and so is one inside a character, except for `byteAt`.

-- The number of bytes, in constant time.
--
--     utf8.size "né"  --> 3
pure foreign "cp_std_utf8_size" size : String -> Int;

-- The byte at an offset, or -1 at the end, in constant time.
--
--     [utf8.byteAt 0 "A"; utf8.byteAt 1 "A"]  --> [65; -1]
pure foreign "cp_std_utf8_byte_at" byteAt : Int -> String -> Int;

-- The character at an offset, or -1 at the end, in constant time.
--
--     utf8.codeAt 1 "né"  --> 233
pure foreign "cp_std_utf8_code_at" codeAt : Int -> String -> Int;

-- The offset of the next character, or the same offset at the end, in constant time.
--
--     utf8.next 1 "né!"  --> 3
pure foreign "cp_std_utf8_next" next : Int -> String -> Int;

-- The text between two offsets, in time linear in its size.
--
--     utf8.slice 1 3 "né!"  --> "é"
pure foreign "cp_std_utf8_slice" slice : Int -> Int -> String -> String;

-- `matchesAt part offset text` says whether `part` stands at that offset.
--
--     utf8.matchesAt "null" 1 "[null]"  --> true
pure foreign "cp_std_utf8_matches_at" matchesAt : String -> Int -> String -> Bool;

-- `skipAny characters offset text` is the first offset from there on that does not hold one of the
-- `characters`.
--
--     utf8.skipAny " \t" 1 "a \t b"  --> 4
pure foreign "cp_std_utf8_skip_any" skipAny : String -> Int -> String -> Int;

-- `skipUntil characters offset text` is the first offset from there on that holds one of the
-- `characters`, or else the end.
--
--     utf8.skipUntil ",;" 0 "ab;c"  --> 2
pure foreign "cp_std_utf8_skip_until" skipUntil : String -> Int -> String -> Int;

-- The first offset from `offset` on whose character `skip` rejects, or else the end.
--
--     utf8.skipWhile char.isDigit 0 "2024-01"  --> 4
strict skipWhile (skip: Int -> Bool) (offset: Int) (text: String) : Int =
  let character = codeAt offset text in
  if character < 0 || not (skip character) then offset
  else skipWhile skip (if character < 128 then offset + 1 else next offset text) text;

private pure foreign "cp_std_utf8_find" search : String -> Int -> String -> Int;

-- The first offset from `offset` on at which `part` stands, in linear time.
--
--     utf8.find "an" 2 "banana"  --> { value = 3 }
find (part: String) (offset: Int) (text: String) : Option Int =
  let found = search part offset text in if found < 0 then None else Some found;

private pure foreign "cp_std_utf8_position" lineAndColumn : Int -> String -> [Int];

-- The line and the column of an offset, counted from 1 and in characters, in linear time.
--
--     utf8.position 5 "a\nné!"  --> { line = 2; column = 3 }
position (offset: Int) (text: String) : { line: Int; column: Int } =
  let both = lineAndColumn offset text in { line = both !! 0; column = both !! 1 };

-- The bytes, each from 0 to 255.
--
--     utf8.encode "é"  --> [195; 169]
pure foreign "cp_std_utf8_encode" encode : String -> [Int];

-- The text of the bytes. Each sequence that is not UTF-8 becomes U+FFFD.
--
--     utf8.decode [195; 169; 255]  --> "é�"
pure foreign "cp_std_utf8_decode" decode : [Int] -> String;
