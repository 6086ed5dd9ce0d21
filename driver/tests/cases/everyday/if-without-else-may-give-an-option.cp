--> [{ value = 2 }; ()]
-- The missing branch is `()`, which is also `none`.
half (n: Int) : Option Int = if n % 2 == 0 then some (n / 2);

[half 4; half 3]
