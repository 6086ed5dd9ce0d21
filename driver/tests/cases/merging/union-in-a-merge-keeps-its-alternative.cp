--> ({ error = "bad" }; 1; 1)
-- A union among the parts of a merge keeps its alternative, though the other parts would fit a
-- top-like one.
failed = (true : Bool | Double) , (Err "bad" : Result Int String);
number = (1 : Int | Top) , "text";

(failed : Result Top String; number : Int | Top; number : Int | Top | String)
