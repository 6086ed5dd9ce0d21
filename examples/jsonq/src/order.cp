-- One order on all JSON values: null, booleans, numbers, strings, arrays and then objects.

import std.array;
import std.int;
import std.json (Numeral, Value);
import std.math;
import std.option;
import std.string;

private rank (value: Value) : Int =
  match value with
  | () => 0
  | false => 1
  | true => 2
  | (_: Numeral) => 3
  | (_: String) => 4
  | (_: [Value]) => 5
  | { members = _ } => 6;

-- Integers are compared as such, since a `Double` cannot tell large ones apart.
private compareNumbers (a: Value) (b: Value) : Int =
  let real (value: Value) = option.withDefault 0.0 (json.toDouble value) in
  match (json.toInt a; json.toInt b) with
  | (Some m; Some n) => int.compare m n
  | _ => math.compare (real a) (real b);

private compareRows (index: Int) (a: [Value]) (b: [Value]) : Int =
  if index == #a || index == #b then int.compare #a #b
  else
    let first = compare (a !! index) (b !! index) in
    if first != 0 then first else compareRows (index + 1) a b;

-- The keys and values of an object, in the order of its keys.
private row (members: [json.Member Value]) : [Value] =
  array.sortBy (\it -> it.key) string.compare members
  |> array.flatMap (\it -> [json.string it.key; it.value]);

-- Negative, zero or positive as `a` is before, equal to or after `b`.
compare (a: Value) (b: Value) : Int =
  match (a; b) with
  | (_: Numeral; _: Numeral) => compareNumbers a b
  | (x: String; y: String) => string.compare x y
  | (xs: [Value]; ys: [Value]) => compareRows 0 xs ys
  | ({ members = xs }; { members = ys }) => compareRows 0 (row xs) (row ys)
  | _ => int.compare (rank a) (rank b);
