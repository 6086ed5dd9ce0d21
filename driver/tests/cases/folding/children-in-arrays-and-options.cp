--> "[1 2 ?[3]] = 6; [4 8 ?[12]] = 24"
-- A transformation over a family whose constructors take arrays and options of children.
import std.array;
import std.option;
import std.string;

type Sig<E> = { Leaf : Int -> E; Many : [E] -> E; Maybe : Option E -> E };

doubling E = trait [self : Sig<E>] implements Sig<{ twice : E }> => {
  (Leaf n).twice = Leaf (2 * n);
  (Many all).twice = Many (array.map (\e -> e.twice) all);
  (Maybe one).twice = Maybe (option.map (\e -> e.twice) one);
};
sums = trait implements Sig<{ sum : Int }> => {
  (Leaf n).sum = n;
  (Many all).sum = array.foldLeft (\total e -> total + e.sum) 0 all;
  (Maybe one).sum = switch one as it case Some { sum : Int } => it.value.sum case None => 0;
};
texts = trait implements Sig<{ text : String }> => {
  (Leaf n).text = toString n;
  (Many all).text = "[" ++ string.join " " (array.map (\e -> e.text) all) ++ "]";
  (Maybe one).text = switch one as it case Some { text : String } => "?" ++ it.value.text case None => "?";
};

interface Tree { twice : Tree; sum : Int; text : String };

report (tree : Tree) = tree.text ++ " = " ++ toString tree.sum;

open new doubling @Tree , sums , texts in
let tree = Many [Leaf 1; Leaf 2; Maybe (some (Many [Leaf 3]))] in
report tree ++ "; " ++ report tree.twice.twice
