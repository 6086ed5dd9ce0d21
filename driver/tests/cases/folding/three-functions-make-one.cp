--> "3 three true"
-- Three merged functions, each with another view of the argument, fill one interface.
interface In { a : Int; b : String; c : Bool };
interface Out { x : Int; y : String; z : Bool };

first (v : { a : Int }) = { x = v.a };
second (v : In) = { y = v.b };
third (v : { c : Bool; a : Int }) = { z = v.c };
whole : In -> Out = first , second , third;

let out = whole { a = 3; b = "three"; c = true } in
toString out.x ++ " " ++ out.y ++ " " ++ toString out.z
