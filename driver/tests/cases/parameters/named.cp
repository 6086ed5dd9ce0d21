--> { earlier = [3; 7]; separately = (6 , "x!"); hidden = 0; explicit = 0; generic = { value = true; weight = 5 }; recursive = 6; union = ["a"; "d"] }
-- Defaults see the parameters before them, and each part of a merge gets its own `()`.
span { from : Int; to = from + 1; sum = from + to } = sum;
count { n : Int; extra = 1 } = n + extra;
shout { text : String; extra = "!" } = text ++ extra;
offset { by = 0 } = by;
either A { value : A; weight = 5 } = { value = value; weight = weight };
total { n : Int; sum = 0 } : Int = if n == 0 then sum else total { n = n - 1; sum = sum + n };
pick : { choice? : String | Int } -> String | Int = \{ choice = "d" } -> choice;

{
  earlier = [span { from = 1 }; span { from = 1; to = 6 }];
  separately = (count , shout) { n = 5; text = "x" };
  hidden = offset ({ by = 3; other = 1 } : { other : Int });
  explicit = offset { by = () };
  generic = either { value = true };
  recursive = total { n = 3 };
  union = [pick { choice = "a" }; pick {}];
}
