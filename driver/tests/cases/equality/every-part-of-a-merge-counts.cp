--> ([true; false]; [1; -1; 0; 0]; [Null; Num 1.0; Str "a"; Str "b"; Items []; Items [Null]; Flag true]; 6)
-- `==` takes the `Int` of a merge, and `equal` all of it. Merges are ordered as their type is.
import std.array;

type Json = | Null | Num Double | Str String | Items [Json] | Flag Bool;

values = [Flag true; Str "b"; Items [Null]; Null; Items []; Str "a"; Num 1.0];

(
  [(1 , true) == (1 , false); equal (1 , true) (1 , false)];
  [compare (true , 1) (false , 2); compare (1 , true) (2 , false); compare () (); compare {} {}];
  array.sort compare values;
  #(array.filter (\value -> hash value != hash Null) values);
)
