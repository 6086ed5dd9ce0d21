--> 1
-- By need, the left of a pipe is an argument like any other.
first (a: Int) (b: Int) = a;

1 / 0 |> first 1
