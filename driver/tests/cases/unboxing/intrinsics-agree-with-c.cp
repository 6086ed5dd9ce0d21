--> []
-- Each function is compared with the same one declared as impure, which is always called.
import std.array;
import std.char;
import std.int;
import std.math;
import std.utf8;

foreign "cp_std_int_and" bitAnd : Int -> Int -> Int;
foreign "cp_std_int_xor" bitXor : Int -> Int -> Int;
foreign "cp_std_int_shift_left" shiftLeft : Int -> Int -> Int;
foreign "cp_std_int_shift_right" shiftRight : Int -> Int -> Int;
foreign "cp_std_int_shift_right_unsigned" shiftRightUnsigned : Int -> Int -> Int;
foreign "cp_std_int_wrapping_add" wrappingAdd : Int -> Int -> Int;
foreign "cp_std_int_wrapping_multiply" wrappingMultiply : Int -> Int -> Int;
foreign "cp_std_int_count_ones" countOnes : Int -> Int;
foreign "cp_std_math_to_int" toInt : Double -> Int;
foreign "fmin" least : Double -> Double -> Double;
foreign "cp_std_char_is_letter" isLetter : Int -> Bool;
foreign "cp_std_char_is_alphanumeric" isAlphanumeric : Int -> Bool;
foreign "cp_std_char_is_space" isSpace : Int -> Bool;
foreign "cp_std_utf8_byte_at" byteAt : Int -> String -> Int;
foreign "cp_std_utf8_code_at" codeAt : Int -> String -> Int;

wrong = ref ([] : [String]);
check (name : String) (agrees : Bool) : () = if !agrees then wrong := !wrong ++ [name];
numbers = [0; 1; -1; 2; 62; 63; 64; 200; -12345; 0x2AAAAAAAAAAAAAAA; int.largest; int.smallest];
doubles = [0.0; 1.5; -2.5; 4.0e18; math.nan];

array.forEach (\a ->
  check "countOnes" (int.countOnes a == countOnes a) >>
  array.forEach (\b ->
    check "bits" (int.bitAnd a b == bitAnd a b && int.bitXor a b == bitXor a b) >>
    check "wrapping" (int.wrappingAdd a b == wrappingAdd a b && int.wrappingMultiply a b == wrappingMultiply a b) >>
    (if b >= 0 then check "left" (int.shiftLeft a b == shiftLeft a b)) >>
    (if b >= 0 then check "right" (int.shiftRight a b == shiftRight a b)) >>
    (if b >= 0 then check "unsigned" (int.shiftRightUnsigned a b == shiftRightUnsigned a b))) numbers) numbers >>
array.forEach (\a ->
  (if a == a then check "toInt" (math.toInt a == toInt a)) >>
  array.forEach (\b -> check "min" (toString (math.min a b) == toString (least a b))) doubles) doubles >>
for (-200) 400 (\c ->
  check "char" (char.isLetter c == isLetter c && char.isAlphanumeric c == isAlphanumeric c && char.isSpace c == isSpace c)) >>
for 0 4 (\at -> check "byteAt" (utf8.byteAt at "aλ" == byteAt at "aλ")) >>
array.forEach (\at -> check "codeAt" (utf8.codeAt at "aλ" == codeAt at "aλ")) [0; 1; 3] >>
!wrong
