-- One order on all JSON values: null, booleans, numbers, strings, arrays and then objects.

import std.array;
import std.int;
import std.json (Member, Members, Numeral, Value);
import std.math;
import std.option;
import std.string;

private rank (value: Value) : Int =
  switch json.shape value as found
    case () => 0
    case Bool => (if found then 2 else 1)
    case Numeral => 3
    case String => 4
    case [Value] => 5
    case Members Value => 6;

-- Integers are compared as such, since a `Double` cannot tell large ones apart.
private compareNumbers (a: Value) (b: Value) : Int =
  let real (value: Value) = option.withDefault 0.0 (json.toDouble value) in
  let whole =
    option.andThen (\(m: Int) -> option.map (int.compare m) (json.toInt b)) (json.toInt a)
  in
  option.withDefault (if real a == real b then 0 else math.compare (real a) (real b)) whole;

private compareRows (index: Int) (a: [Value]) (b: [Value]) : Int =
  if index == #a || index == #b then int.compare (#a) (#b)
  else
    let first = compare (a !! index) (b !! index) in
    if first != 0 then first else compareRows (index + 1) a b;

-- The items of an array, or the keys and values of an object in the order of its keys.
private row (value: Value) : [Value] =
  switch json.shape value as found
    case [Value] => found
    case Members Value =>
      let sorted = array.sortBy (\(it: Member Value) -> it.key) string.compare found.members in
      array.flatMap (\(it: Member Value) -> [json.string it.key; it.value]) sorted
    case Top => [];

-- Negative, zero or positive as `a` is before, equal to or after `b`.
compare (a: Value) (b: Value) : Int =
  if rank a != rank b then int.compare (rank a) (rank b)
  else
    switch json.shape a as found
      case Numeral => compareNumbers a b
      case String => string.compare found (option.withDefault "" (json.toText b))
      case Top => compareRows 0 (row a) (row b);
