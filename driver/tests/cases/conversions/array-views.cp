--> ["0 1 2 3 4 5 6 7 8 9 10 11"; "11 10 9 8 7 6 5 4 3 2 1 0"; "2 3 4 5 6 7 8 9 10"; "-1 0 1 2 3 4 5 6 7 8 9 10 11 12"; "24"; "2 3 4 5 6 7 8 9 10 11"; "s,s,s,s,s,s,s,s,s,s,s,s"; "true"; "7 1 2 3 4 5 6 7 8 9 10 11"]
-- A converted array that is too long to be copied works like any other, in CP and in C.
import std.array;
import std.string;

wide = array.generate (\i -> (i , "s")) 12;
numbers : [Int] = wide;
text (xs : [Int]) = string.join " " (array.map (\x -> toString x) xs);
around R (first : R & Int) (xs : [R & Int]) (last : R & Int) = [first] ++ xs ++ [last];
wider : [Int & String & Bool] = array.map (\x -> x , true) wide;

[
  text numbers;
  text (array.reverse numbers);
  text (array.slice 2 11 numbers);
  text (around @(String & Bool) (-1 , "s" , true) wider (12 , "s" , false));
  toString (#(numbers ++ numbers));
  (match numbers with | [_; _; ..rest] => text rest | _ => "");
  string.join "," wide;
  toString (numbers == array.range 0 12);
  text (array.set 0 7 numbers);
]
