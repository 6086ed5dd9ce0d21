--> 3
-- Two modules may define one name if both are aliases of one type.
open left;
open right;

sum (p : Pair Int) = p.first + p.second;
sum { first = 1; second = 2 }
