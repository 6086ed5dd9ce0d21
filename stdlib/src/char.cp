-- Characters, which are Unicode code points held in an `Int`. Each function takes constant time.

-- The first character of a string, which must have one.
--
--     char.code "λ"  --> 955
pure foreign "cp_std_char_code" code : String -> Int;

-- The string of one character. A number that is no character gives U+FFFD.
--
--     char.text 955  --> "λ"
pure foreign "cp_std_char_text" text : Int -> String;

-- Whether it is one of the digits `0` to `9`.
--
--     char.isDigit (char.code "7")  --> true
isDigit (character: Int) : Bool = character >= 48 && character <= 57;

-- Whether it is a letter of any script: one with Unicode's property Alphabetic.
--
--     array.map char.isLetter (string.codePoints "é語_1")  --> [true; true; false; false]
pure foreign "cp_std_char_is_letter" isLetter : Int -> Bool;

-- Whether it is a letter or a numeral of any script.
--
--     array.map char.isAlphanumeric (string.codePoints "a٣-")  --> [true; true; false]
pure foreign "cp_std_char_is_alphanumeric" isAlphanumeric : Int -> Bool;

-- Whether it is white space: one with Unicode's property White_Space.
--
--     array.map char.isSpace (string.codePoints " \n\u{A0}x")  --> [true; true; true; false]
pure foreign "cp_std_char_is_space" isSpace : Int -> Bool;

-- Whether it is a capital: one that `string.toLower` changes.
--
--     array.map char.isUpper (string.codePoints "Éé1")  --> [true; false; false]
pure foreign "cp_std_char_is_upper" isUpper : Int -> Bool;

-- Whether it is a small letter: one that `string.toUpper` changes.
--
--     array.map char.isLower (string.codePoints "Éß1")  --> [false; true; false]
pure foreign "cp_std_char_is_lower" isLower : Int -> Bool;
