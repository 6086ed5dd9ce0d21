--> true
-- Every pair of lengths around the longest flat string gives the text that they were cut from.
import std.array;
import std.string;

letters = "abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJ";
agrees (front : Int) (back : Int) : Bool =
  string.take front letters ++ string.take back (string.drop front letters) == string.take (front + back) letters;

array.all (\front -> array.all (agrees front) (array.range 0 (45 - front))) (array.range 0 45)
