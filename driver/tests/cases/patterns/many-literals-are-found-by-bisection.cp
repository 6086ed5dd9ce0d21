--> ([5; 6; 4; 7; 8; 0]; [1; 2; 0; 3; 3; 0]; ["zero"; "other"; "minus"])
-- Strings are searched in the order of their code points, and `-0.0` is `==` to `0.0`.
import std.array;

text (s : String) =
  match s with
  | "a" => 1 | "b" => 2 | "c" => 3 | "é" => 4 | "😀" => 5 | "\u{FFFD}" => 6 | "" => 7 | "ab" => 8
  | _ => 0;
number (n : Int) = match n with | -9 => 1 | 100 => 2 | 1 | 2 | 3 | 5 | 8 | 13 | 21 => 3 | _ => 0;
real (d : Double) = match d with | 0.0 => "zero" | -1.5 => "minus" | _ => "other";

(
  array.map text ["😀"; "\u{FFFD}"; "é"; ""; "ab"; "x"];
  array.map number [-9; 100; 4; 1; 21; 22];
  array.map real [-0.0; 0.0 / 0.0; -1.5];
)
