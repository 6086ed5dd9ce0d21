--> { merged = 2; applied = 2; shown = "{}"; field = 3 }
-- Pure code does not evaluate a top-like value to merge, apply or print it.
broken (n : Int) : { tick : () -> Int } = undefined;
quiet : Int -> { tick : () -> Top } = broken;
next (n : Int) = n + 1;

{
  merged = (quiet 1 , 2) + 0;
  applied = (next , quiet) 1 + 0;
  shown = toString (broken 1 : { tick : () -> Top });
  field = ({ l = 3 } , { l = quiet 1 }).l + 0;
}
