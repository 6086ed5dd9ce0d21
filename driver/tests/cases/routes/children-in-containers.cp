--> [1; 1; 1; 1]
-- A refined method runs once, wherever the object that has it is kept.
import std.array;
import std.list;

type Plain = { visit : Int -> Int -> { n : Int } };
type Rich = { visit : Int -> Int -> { n : Int; note : String } };
type Sig<E> = { Leaf : E; Many : [E] -> E; Maybe : Option E -> E; Chain : list.List E -> E; Later : (() -> E) -> E };

calls = ref 0;
family = trait implements Sig<Plain => Rich> => {
  (Leaf).visit a b = calls := !calls + 1 >> { n = a + b; note = "" };
  (Many all).visit a b = (all !! 0).visit a b;
  (Maybe child).visit a b = match child with | Some e => e.visit a b | None => { n = 0; note = "" };
  (Chain all).visit a b = (list.toArray all !! 0).visit a b;
  (Later make).visit a b = (make ()).visit a b;
};

open new family in
letrec nest (wrap : Rich -> Rich) (n : Int) : Rich = if n == 0 then Leaf else wrap (nest wrap (n - 1)) in
let count (wrap : Rich -> Rich) = calls := 0 >> ignore ((nest wrap 25).visit 1 2) >> !calls in
[
  count (\e -> Many (array.repeat 20 e));
  count (\e -> Maybe (some e));
  count (\e -> Chain (list.fromArray [e]));
  count (\e -> Later (\() -> e));
]
