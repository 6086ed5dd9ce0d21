-- Functions on `Double`, which follow IEEE 754: an argument outside a function's domain gives NaN.
-- Angles are in radians, and formatting is in `std.string`. Each takes constant time.

-- The ratio of a circle's circumference to its diameter.
--
--     math.pi  --> 3.141592653589793
pi : Double = 3.141592653589793;

-- The base of natural logarithms.
--
--     math.log math.e  --> 1.0
e : Double = 2.718281828459045;

-- Positive infinity.
--
--     -math.infinity  --> -Infinity
infinity : Double = 1.0 / 0.0;

-- Not a number, which is unequal to everything, itself included.
--
--     math.nan == math.nan  --> false
nan : Double = 0.0 / 0.0;

-- Whether it is NaN.
--
--     math.isNaN (math.sqrt (-1.0))  --> true
isNaN (number: Double) : Bool = number != number;

-- Whether it is neither infinite nor NaN.
--
--     array.map math.isFinite [1e308; math.infinity; math.nan]  --> [true; false; false]
isFinite (number: Double) : Bool = number > -infinity && number < infinity;

-- -1, 0 or 1 as `a` is less than, equal to or greater than `b`. So that any numbers can be sorted,
-- NaN is equal to itself and greater than the rest.
--
--     array.sort math.compare [math.nan; 2.0; -1.0]  --> [-1.0; 2.0; NaN]
compare (a: Double) (b: Double) : Int =
  if a < b then -1
  else if a > b then 1
  else if isNaN a == isNaN b then 0
  else if isNaN a then 1
  else -1;

private pure foreign "cp_std_math_parse" parsed : String -> Double;

-- The number nearest to what the text writes: an optional sign, then digits with an optional point
-- and exponent, or `Infinity` or `NaN`, and nothing else. It takes linear time.
--
--     array.map math.parse ["-1.5e3"; "7"; ".5"; "1,5"]
--       --> [{ value = -1500.0 }; { value = 7.0 }; { value = 0.5 }; ()]
parse (text: String) : Option Double =
  let number = parsed text in if isNaN number && text != "NaN" then None else Some number;

-- The integer part. A number that no `Int` can hold, or NaN, is a run-time failure.
--
--     math.toInt (-2.7)  --> -2
pure foreign "cp_std_math_to_int" toInt : Double -> Int;

-- The square root, as `√` gives it.
--
--     math.sqrt 2.25  --> 1.5
sqrt (number: Double) : Double = √number;

-- The magnitude.
--
--     math.abs (-1.5)  --> 1.5
pure foreign "fabs" abs : Double -> Double;

-- The smaller of two numbers, or the one that is not NaN.
--
--     math.min 1.0 2.0  --> 1.0
pure foreign "fmin" min : Double -> Double -> Double;

-- The larger of two numbers, or the one that is not NaN.
--
--     math.max 1.0 math.nan  --> 1.0
pure foreign "fmax" max : Double -> Double -> Double;

-- The nearest whole number that is not greater.
--
--     math.floor (-1.5)  --> -2.0
pure foreign "floor" floor : Double -> Double;

-- The nearest whole number that is not less.
--
--     math.ceiling 1.25  --> 2.0
pure foreign "ceil" ceiling : Double -> Double;

-- The nearest whole number, with halves away from zero.
--
--     math.round (-2.5)  --> -3.0
pure foreign "round" round : Double -> Double;

-- The nearest whole number towards zero.
--
--     math.truncate (-1.5)  --> -1.0
pure foreign "trunc" truncate : Double -> Double;

-- `power base exponent`.
--
--     math.power 2.0 (-2.0)  --> 0.25
pure foreign "pow" power : Double -> Double -> Double;

-- `e` to the power of the number.
--
--     math.exp 0.0  --> 1.0
pure foreign "exp" exp : Double -> Double;

-- The natural logarithm.
--
--     math.log 0.0  --> -Infinity
pure foreign "log" log : Double -> Double;

-- The logarithm to base 2.
--
--     math.log2 8.0  --> 3.0
pure foreign "log2" log2 : Double -> Double;

-- The logarithm to base 10.
--
--     math.log10 1000.0  --> 3.0
pure foreign "log10" log10 : Double -> Double;

-- The length of the vector with two coordinates.
--
--     math.hypot 3.0 4.0  --> 5.0
pure foreign "hypot" hypot : Double -> Double -> Double;

-- The sine.
--
--     math.sin (math.pi / 2.0)  --> 1.0
pure foreign "sin" sin : Double -> Double;

-- The cosine.
--
--     math.cos math.pi  --> -1.0
pure foreign "cos" cos : Double -> Double;

-- The tangent.
--
--     string.fixed 6 (math.tan (math.pi / 4.0))  --> "1.000000"
pure foreign "tan" tan : Double -> Double;

-- The angle with this sine, from -π/2 to π/2.
--
--     math.asin 1.0 / math.pi  --> 0.5
pure foreign "asin" asin : Double -> Double;

-- The angle with this cosine, from 0 to π.
--
--     math.acos (-1.0) / math.pi  --> 1.0
pure foreign "acos" acos : Double -> Double;

-- The angle with this tangent, from -π/2 to π/2.
--
--     math.atan 1.0 / math.pi  --> 0.25
pure foreign "atan" atan : Double -> Double;

-- `atan2 y x` is the angle of the point (x, y), from -π to π.
--
--     math.atan2 1.0 (-1.0) / math.pi  --> 0.75
pure foreign "atan2" atan2 : Double -> Double -> Double;
