--> ([2; 1]; [2; 1]; ([4; 3]; 2); []; [5])
-- A polymorphic value for a bare type variable, or beside other branches, is instantiated too.
import std.array;
import std.list (List);

reversed A (items: [A]) : List A = array.foldLeft (\done item -> list.prepend item done) list.empty items;
unexpected = array.foldLeft (\done item -> list.prepend item done) list.empty [1; 2];
step (seen: List Int; count: Int) (item: Int) = (list.prepend item seen; count + 1);
orEmpty (wanted: Bool) = if wanted then unexpected else list.empty;

let (seen; count) = array.foldLeft step (list.empty; 0) [3; 4] in
(
  list.toArray (reversed [1; 2]);
  list.toArray unexpected;
  (list.toArray seen; count);
  list.toArray (orEmpty false);
  array.map (\f -> f 5) (array.take 1 [identity; \(n: Int) -> n + 1]);
)
