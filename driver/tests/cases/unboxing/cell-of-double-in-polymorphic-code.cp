--> 2.5
-- Code that does not know a cell's type finds a value in it.
swaps A (n : Int) (a : Ref A) (b : Ref A) : () =
  if n > 0 then (let it = !a in a := !b >> b := it >> swaps (n - 1) a b >> swaps 0 (ref [it]) (ref [it]));
cells = [ref 1.5; ref 2.5];

swaps 3 (cells !! 0) (cells !! 1) >> !(cells !! 0)
