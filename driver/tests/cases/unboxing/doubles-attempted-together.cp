--> [6.0; 4e+300; 3.0]
-- Neighbouring fields are computed in one attempt, which gives way to thunks if any of them must wait.
type Vector = { x : Double; y : Double };

slow (n : Int) : Double = if n == 0 then 1.0 else if n < 0 then undefined else slow (n - 1);

step (n : Int) (v : Vector) : Vector =
  if n == 0 then v else let twice = v.x * 2.0 in step (n - 1) { x = twice + 1.0 - 1.0; y = v.y + 1.0 };

all = [step 1 { x = 3.0; y = 0.0 }; step 2 { x = 1.0e300; y = slow (-1) }; step 2 { x = slow (-1); y = slow 9 }];

[(all !! 0).x; (all !! 1).x; (all !! 2).y]
