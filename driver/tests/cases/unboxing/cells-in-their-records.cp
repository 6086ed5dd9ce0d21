--> [104950; 7; 7; 2; 12; 11; 5; 3]
-- A field may hold its cell's content only if nothing else can reach the cell.
import std.array;

n = ref 100;

own = array.generate (\(i : Int) -> { total = ref i; names = ref ["a"]; id = i }) !n;
touched (_ : ()) : Int =
  array.forEach (\it -> it.total := !(it.total) + 1000 >> it.names := !(it.names) ++ [toString it.id]) own >>
  array.sum (array.map (\it -> !(it.total) + #!(it.names) - 2) own);

shared (_ : ()) : Int =
  let cell = ref 0 in
  let both = array.generate (\(i : Int) -> { shared = cell }) !n in
  (both !! 0).shared := 7 >> !((both !! 1).shared);

twice (_ : ()) : Int =
  let all = array.generate (\(i : Int) -> let cell = ref i in { left = cell; right = cell }) !n in
  (all !! 3).left := 7 >> !((all !! 3).right);

taken (_ : ()) : Int =
  let all = array.generate (\(i : Int) -> { taken = ref i }) !n in
  let cells = array.map (\it -> it.taken) all in
  (cells !! 9) := 2 >> !((all !! 9).taken);

copied (_ : ()) : Int =
  let all = array.generate (\(i : Int) -> { copied = ref i; tag = i }) !n in
  let others = array.map (\it -> { copied = it.copied; tag = 0 }) all in
  (others !! 1).copied := 12 >> !((all !! 1).copied) + (others !! 1).tag;

pick A (depth : Int) (it : { picked : A }) : A = if depth == 0 then it.picked else pick @A (depth - 1) it;
pickers : [forall A. Int -> { picked : A } -> A] = [pick];
polymorphic (_ : ()) : Int =
  let all = array.generate (\(i : Int) -> { picked = ref i }) !n in
  (pickers !! (!n - 100)) @(Ref Int) 2 (all !! 4) := 11 >> !((all !! 4).picked);

constant (k : Int) : { constant : Ref Int } = if k > 0 then constant (k - 1) else { constant = ref 5 };
fresh (_ : ()) : Int =
  let first = constant !n in
  first.constant := 6 >> !((constant (!n + 1)).constant);

compared (_ : ()) : Int =
  let all = array.generate (\(i : Int) -> { one = ref 0; other = ref 0 }) !n in
  (if (all !! 0).one == (all !! 0).other then 0 else 1) + (if (all !! 0).one == (all !! (!n - 100)).one then 2 else 0);

[touched (); shared (); twice (); taken (); copied (); polymorphic (); fresh (); compared ()]
