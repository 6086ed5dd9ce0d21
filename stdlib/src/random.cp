-- Pseudo-random numbers from a seed, by the SplitMix64 algorithm. One seed gives the same numbers
-- on every machine. They are not fit for secrets. Each function takes constant time unless stated.

import std.array;
import std.buffer;

-- A mutable source of numbers.
foreign type Generator;

-- A new generator from a seed.
--
--     random.double (random.create 7) == random.double (random.create 7)  --> true
foreign "cp_std_random_create" create : Int -> Generator;

-- A seed that differs from run to run.
--
--     random.freshSeed () == random.freshSeed ()  --> false
foreign "cp_std_random_fresh_seed" freshSeed : () -> Int;

-- `int from to generator` is an integer from `from` up to, but not including, `to`, each as likely
-- as the others. An empty range is a run-time failure.
--
--     let dice = random.create 1 in array.generate (\_ -> random.int 1 7 dice) 5
--       --> [6; 2; 1; 6; 4]
foreign "cp_std_random_int" int : Int -> Int -> Generator -> Int;

-- A number from 0 up to, but not including, 1.
--
--     random.double (random.create 0)  --> 0.8833108082136426
foreign "cp_std_random_double" double : Generator -> Double;

-- The toss of a coin.
--
--     random.bool (random.create 0)  --> true
bool (generator: Generator) : Bool = int 0 2 generator == 1;

-- One of the elements, if there are any.
--
--     random.choose ["only"] (random.create 0)  --> { value = "only" }
choose A (items: [A]) (generator: Generator) : Option A =
  if #items == 0 then None else array.get (int 0 #items generator) items;

-- The elements in a random order, each order as likely as the others, in linear time.
--
--     array.sort int.compare (random.shuffle [1; 2; 3] (random.create 0))  --> [1; 2; 3]
shuffle A (items: [A]) (generator: Generator) : [A] =
  let deck = buffer.fromArray items in
  let draw (index: Int) : A =
    let other = int index #items generator in
    let drawn = buffer.at other deck in
    buffer.set other (buffer.at index deck) deck >> drawn
  in
  array.generate draw #items;
