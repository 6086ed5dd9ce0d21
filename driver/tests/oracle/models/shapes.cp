-- Variant types for the oracle's programs to keep values in. Both sides run this file.
type Chain A = | End | Link A (Chain A);

type Rose A = | Bud | Rose A (Forest A);

type Forest A = | Bare | Trees (Rose A) (Forest A);

type Few A = | Zero | One A | Two (A; A) Int;

links A (chain: Chain A) : [A] =
  match chain with
  | End => []
  | Link first (Link second rest) => [second; first] ++ links @A rest
  | Link only _ => [only];

roses A (rose: Rose A) : [A] =
  match rose with
  | Bud => []
  | Rose item forest => [item] ++ forests @A forest;

forests A (forest: Forest A) : [A] =
  match forest with
  | Bare => []
  | Trees rose rest => roses @A rose ++ forests @A rest;

items A (few: Few A) : [A] =
  match few with
  | Zero => []
  | One item | Two (_; item) 0 => [item]
  | Two (left; right) _ => [left; right];

more A (item: A) (few: Few A) : Few A =
  match few with
  | One old => Two (old; item) 1
  | Two (old; _) n => Two (item; old) (n - 1)
  | Zero => One item;
