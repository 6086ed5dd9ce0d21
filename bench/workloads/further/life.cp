--> 826111
-- Plays Conway's Life on a torus, making a new immutable grid for each generation.

import std.array;

size = 128;
generations = 400;

type Grid = [[Bool]];

start : Grid = array.generate (\(y : Int) -> array.generate (\(x : Int) -> (x * x * 7 + y * 13 + x * y) % 5 < 2) size) size;

cell (grid : Grid) (x : Int) (y : Int) : Int = if grid !! ((y + size) % size) !! ((x + size) % size) then 1 else 0;

neighbours (grid : Grid) (x : Int) (y : Int) : Int =
  let row (at : Int) = cell grid (x - 1) at + cell grid x at + cell grid (x + 1) at in
  row (y - 1) + row y + row (y + 1) - cell grid x y;

next (grid : Grid) : Grid =
  array.mapIndexed (\(y : Int) (row : [Bool]) ->
    array.mapIndexed (\(x : Int) (alive : Bool) -> let n = neighbours grid x y in n == 3 || alive && n == 2) row) grid;

population (grid : Grid) : Int = array.sum (array.map (array.count (\(alive : Bool) -> alive)) grid);

play (left : Int) (grid : Grid) (total : Int) : Int =
  if left == 0 then total else play (left - 1) (next grid) (total + population grid);

play generations start 0
