--> "a;f;x;b;g;y;c;h;"
-- In ordered code the left of a pipe runs before the function and its other arguments.
log = ref "";
note A (text: String) (value: A) : A = log := !log ++ "\(text);" >> value;
add (a: Int) (b: Int) = a + b;
second A B (_: A) (b: B) = b;

ignore (note "a" 1 |> (note "f" add) (note "x" 2)) >>
ignore ([note "b" 1] |> second (note "g" 2) |> second (note "y" 3)) >>
ignore (note "c" 1 |> \_ -> note "h" 2) >> !log
