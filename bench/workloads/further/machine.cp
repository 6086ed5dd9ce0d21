--> 2344161
-- Runs a stack machine, whose state is in cells and buffers, on a program that sums the lengths of Collatz sequences.

import std.array;
import std.buffer;

type Push = { push : Int };
type Load = { load : Int };
type Store = { store : Int };
type Binary = { operator : Int -> Int -> Int };
type Jump = { jump : Int };
type Unless = { unless : Int };
type Instruction = Push | Load | Store | Binary | Jump | Unless;

binary (f : Int -> Int -> Int) : Instruction = { operator = f };
plus = binary (\a b -> a + b);
less = binary (\a b -> if a < b then 1 else 0);

program : [Instruction] = [
  { load = 0 }; { push = 25000 }; less; { unless = 37 };
  { load = 0 }; { push = 1 }; plus; { store = 0 }; { load = 0 }; { store = 1 };
  { push = 1 }; { load = 1 }; less; { unless = 0 };
  { load = 2 }; { push = 1 }; plus; { store = 2 };
  { load = 1 }; { push = 2 }; binary (\a b -> a % b); { unless = 29 };
  { load = 1 }; { push = 3 }; binary (\a b -> a * b); { push = 1 }; plus; { store = 1 }; { jump = 10 };
  { load = 1 }; { push = 2 }; binary (\a b -> a / b); { store = 1 }; { jump = 10 };
  { jump = 0 }; { jump = 0 }; { jump = 0 };
];

run (code : [Instruction]) : Int =
  let variables = buffer.fromArray (array.repeat 3 0) in
  let stack = buffer.fromArray (array.repeat 16 0) in
  let top = ref 0 in
  let counter = ref 0 in
  let push (value : Int) : () = buffer.set !top value stack >> top := !top + 1 in
  let pop (_ : ()) : Int = top := !top - 1 >> buffer.at !top stack in
  let execute (instruction : Instruction) : () =
    switch instruction as it
    case Push => push it.push
    case Load => push (buffer.at it.load variables)
    case Store => buffer.set it.store (pop ()) variables
    case Binary => (let b = pop () in let a = pop () in push (it.operator a b))
    case Jump => counter := it.jump
    case Unless => if pop () == 0 then counter := it.unless else () in
  letrec loop (_ : ()) : Int =
    if !counter >= #code then buffer.at 2 variables
    else let instruction = code !! !counter in counter := !counter + 1 >> execute instruction >> loop ()
  in
  loop ();

run program
