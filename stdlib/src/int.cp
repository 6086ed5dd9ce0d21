-- Integers. An `Int` has 63 bits in two's complement, and the language's own arithmetic fails when
-- it overflows. `min` and `max` are in the prelude, and formatting is in `std.string`. Each
-- function takes constant time unless stated.

-- The greatest integer, 2^62 - 1.
--
--     int.largest  --> 4611686018427387903
largest : Int = 4611686018427387903;

-- The least integer, -2^62.
--
--     int.smallest  --> -4611686018427387904
smallest : Int = -largest - 1;

-- -1, 0 or 1 as `a` is less than, equal to or greater than `b`.
--
--     int.compare 1 2  --> -1
compare (a: Int) (b: Int) : Int = if a < b then -1 else if a > b then 1 else 0;

-- A number, never negative, that depends on every bit. It may differ between versions.
--
--     int.hash 1 == int.hash 2  --> false
pure foreign "cp_std_int_hash" hash : Int -> Int;

-- The nearest `Double`.
--
--     int.toDouble 3  --> 3.0
pure foreign "cp_std_int_to_double" toDouble : Int -> Double;

private pure foreign "cp_std_int_parse" parsed : Int -> String -> [Int];

-- The integer that the text writes in a base from 2 to 36: an optional sign and digits, and nothing
-- else. One that is out of range gives nothing too. It takes linear time.
--
--     int.parseRadix 16 "-Ff"  --> { value = -255 }
parseRadix (base: Int) (text: String) : Option Int =
  let found = parsed base text in if #found == 0 then None else Some (found !! 0);

-- As `parseRadix 10`.
--
--     array.map int.parse ["+42"; "4 2"; ""; "4611686018427387904"]
--       --> [{ value = 42 }; (); (); ()]
parse (text: String) : Option Int = parseRadix 10 text;

-- The magnitude.
--
--     int.abs (-3)  --> 3
abs (number: Int) : Int = if number < 0 then -number else number;

-- -1, 0 or 1 as the number is negative, zero or positive.
--
--     int.sign (-3)  --> -1
sign (number: Int) : Int = compare number 0;

-- The nearest integer from `low` to `high`, both included.
--
--     int.clamp 0 9 12  --> 9
clamp (low: Int) (high: Int) (number: Int) : Int = max low (min high number);

-- The quotient rounded down, where `/` rounds towards zero.
--
--     int.floorDivide (-7) 2  --> -4
floorDivide (a: Int) (b: Int) : Int = if a % b != 0 && (a < 0) != (b < 0) then a / b - 1 else a / b;

-- The remainder of `floorDivide`, which has the sign of `b`, where `%` has that of `a`.
--
--     int.modulo (-7) 3  --> 2
modulo (a: Int) (b: Int) : Int =
  let rest = a % b in if rest != 0 && (rest < 0) != (b < 0) then rest + b else rest;

-- `power base exponent`. A negative exponent or an overflow is a run-time failure.
--
--     int.power 2 10  --> 1024
pure foreign "cp_std_int_power" power : Int -> Int -> Int;

-- The greatest common divisor, which is never negative, in logarithmic time.
--
--     int.gcd 12 (-18)  --> 6
gcd (a: Int) (b: Int) : Int = if b == 0 then abs a else gcd b (a % b);

-- The sum, wrapped around to 63 bits.
--
--     int.wrappingAdd int.largest 1 == int.smallest  --> true
pure foreign "cp_std_int_wrapping_add" wrappingAdd : Int -> Int -> Int;

-- The difference, wrapped around to 63 bits.
--
--     int.wrappingSubtract int.smallest 1 == int.largest  --> true
pure foreign "cp_std_int_wrapping_subtract" wrappingSubtract : Int -> Int -> Int;

-- The product, wrapped around to 63 bits.
--
--     int.wrappingMultiply int.largest 2  --> -2
pure foreign "cp_std_int_wrapping_multiply" wrappingMultiply : Int -> Int -> Int;

-- The sum, unless it overflows.
--
--     [int.checkedAdd 1 2; int.checkedAdd int.largest 1]  --> [{ value = 3 }; ()]
checkedAdd (a: Int) (b: Int) : Option Int =
  if (wrappingAdd a b < a) == (b < 0) then Some (a + b) else None;

-- The difference, unless it overflows.
--
--     [int.checkedSubtract 1 2; int.checkedSubtract 0 int.smallest]  --> [{ value = -1 }; ()]
checkedSubtract (a: Int) (b: Int) : Option Int =
  if (wrappingSubtract a b > a) == (b < 0) then Some (a - b) else None;

private pure foreign "cp_std_int_product_fits" productFits : Int -> Int -> Bool;

-- The product, unless it overflows.
--
--     [int.checkedMultiply 2 3; int.checkedMultiply int.smallest (-1)]  --> [{ value = 6 }; ()]
checkedMultiply (a: Int) (b: Int) : Option Int = if productFits a b then Some (a * b) else None;

-- The bits that are set in both.
--
--     int.bitAnd 12 10  --> 8
pure foreign "cp_std_int_and" bitAnd : Int -> Int -> Int;

-- The bits that are set in either.
--
--     int.bitOr 12 10  --> 14
pure foreign "cp_std_int_or" bitOr : Int -> Int -> Int;

-- The bits that are set in just one.
--
--     int.bitXor 12 10  --> 6
pure foreign "cp_std_int_xor" bitXor : Int -> Int -> Int;

-- Every bit flipped.
--
--     int.bitNot 0  --> -1
bitNot (number: Int) : Int = -1 - number;

-- `shiftLeft number places`, losing the bits that leave. `places` must not be negative.
--
--     [int.shiftLeft 1 4; int.shiftLeft 1 63]  --> [16; 0]
pure foreign "cp_std_int_shift_left" shiftLeft : Int -> Int -> Int;

-- `shiftRight number places`, keeping the sign. `places` must not be negative.
--
--     [int.shiftRight 16 4; int.shiftRight (-16) 99]  --> [1; -1]
pure foreign "cp_std_int_shift_right" shiftRight : Int -> Int -> Int;

-- `shiftRightUnsigned number places`, bringing zeros in. `places` must not be negative.
--
--     int.shiftRightUnsigned (-1) 60  --> 7
pure foreign "cp_std_int_shift_right_unsigned" shiftRightUnsigned : Int -> Int -> Int;

-- The number of bits that are set.
--
--     [int.countOnes 7; int.countOnes (-1)]  --> [3; 63]
pure foreign "cp_std_int_count_ones" countOnes : Int -> Int;
