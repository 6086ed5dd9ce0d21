-- Exact decimal numbers, as people and spreadsheets write them.

import std.array;
import std.int;
import std.option;
import std.regex;
import std.string;

-- The number `whole + fraction / unit`, where `fraction` is from 0 up to `unit`.
type Amount = { whole: Int; fraction: Int };

-- What stands before the decimals. The other one may stand between thousands.
type Mark = | Point | Comma;

private decimals = 18;
private unit = int.power 10 decimals;

zero : Amount = { whole = 0; fraction = 0 };

add (a: Amount) (b: Amount) : Amount =
  let fraction = a.fraction + b.fraction in
  { whole = a.whole + b.whole + fraction / unit; fraction = fraction % unit };

private negate (it: Amount) : Amount =
  add { whole = -it.whole - 1; fraction = unit - it.fraction } zero;

-- With a point, and no more decimals than it needs.
show (it: Amount) : String =
  let digits = string.padStart decimals "0" (toString it.fraction) in
  if it.whole < 0 then "-" ++ show (negate it)
  else if it.fraction == 0 then toString it.whole
  else "\(it.whole).\(regex.replace trailingZeros "" digits)";

private trailingZeros : regex.Regex = regex.of "0+$";

private spelling (mark: String) (thousands: String) : regex.Regex = regex.of (
  "^(\\d*|[1-9]\\d{0,2}(?:[\(thousands) '’]\\d{3})+)"
    ++ "(?:[\(mark)](\\d*))?(?:[eE]([-+]?\\d{1,2}))?$"
);

private withPoint = spelling "." ",";
private withComma = spelling "," ".";
private others = regex.of "\\D";
private negative = regex.of "^[-−](.*)$|^(.*)[-−]$|^\\((.*)\\)$";
private currency = regex.of "^([-−+(]?)(\\p{Sc}) ?| ?(\\p{Sc})([-−)]?)$";

private parseUnsigned (mark: Mark) (text: String) : Option Amount =
  let Some found <- regex.find (if mark == Point then withPoint else withComma) text in
  let part (index: Int) = option.withDefault "" (found.groups !! index) in
  let whole = regex.replace others "" (part 0) in
  let point = string.length whole + option.withDefault 0 (int.parse (part 2)) in
  -- Zeros on both sides let the point fall anywhere.
  let digits =
    string.repeat (-point) "0" ++ whole ++ part 1 ++ string.repeat (point + decimals) "0"
  in
  let (before; after) = (string.take point digits; string.drop point digits) in
  match (
      int.parse ("0" ++ before);
      int.parse (string.take decimals (after ++ string.repeat decimals "0"));
    ) with
  | (Some units; Some fraction) if whole ++ part 1 != "" && units < int.power 10 15 =>
    Some { whole = units; fraction }
  | _ => None;

-- The sign of the currency in a text, if there is one.
currencyOf (text: String) : Option String =
  let Some found <- regex.find currency text in
  option.orElse (\() -> found.groups !! 2) (found.groups !! 1);

-- The number that a text writes, such as `-1,234.5`, `(12)`, `3-`, `$ 4` or `1.5E+03`. It must be
-- under 10^15.
parse (mark: Mark) (text: String) : Option Amount =
  let bare = regex.replace currency "$1$4" text in
  match regex.find negative bare with
  | Some { groups } =>
    array.filterMap identity groups |> string.concat |> parseUnsigned mark |> option.map negate
  | None => parseUnsigned mark (option.withDefault bare (string.stripPrefix "+" bare));
