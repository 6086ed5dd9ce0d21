--> 26120586
-- Counts keys in the library's ordered map and made-up words in its hash table, and looks both up again.

import std.int;
import std.map (Map);
import std.table;

count = 400000;

next (seed : Int) : Int = seed * 48271 % 2147483647;

tally (left : Int) (seed : Int) (seen : Map Int Int) : Map Int Int =
  if left == 0 then seen else tally (left - 1) (next seed) (map.update (\(n : Int) -> n + 1) 0 (seed % 20000) seen);

hits (left : Int) (seed : Int) (seen : Map Int Int) (total : Int) : Int =
  if left == 0 then total
  else
    let found = switch map.get (seed % 40000) seen as entry case Some Int => entry.value case None => 0 in
    hits (left - 1) (next seed) seen (total + found);

words = table.create @String @Int table.byString;

note (left : Int) (seed : Int) : () =
  if left == 0 then ()
  else table.update (\(n : Int) -> n + 1) 0 ("word" ++ toString (seed % 30000)) words >> note (left - 1) (next seed);

note (2 * count) 3 >>
hits count 2 (tally count 1 (map.empty @Int @Int int.compare)) 0
  + table.foldLeft (\(total : Int) (_ : String) (n : Int) -> total + n * n) 0 words
