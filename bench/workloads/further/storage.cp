--> 8956320
-- Builds and drops trees of arrays, with leaves of random sizes, to stress the collector.

import std.array;

rounds : Int = 20;
depth : Int = 9;

seed : Ref Int = ref 74755;
random () : Int = seed := (!seed * 1309 + 13849) % 65536 >> !seed;

type Tree = | Leaf [Int] | Branch [Tree];

build (depth : Int) : Tree =
  if depth == 1 then Leaf (array.repeat (random () % 10 + 1) 0)
  else Branch (array.generate (\_ -> build (depth - 1)) 4);

slots (tree : Tree) : Int =
  match tree with
  | Leaf items => #items
  | Branch children => array.foldLeft (\sum child -> sum + slots child) #children children;

total : Ref Int = ref 0;

for 0 rounds (\_ -> total := !total + slots (build depth)) >> !total
