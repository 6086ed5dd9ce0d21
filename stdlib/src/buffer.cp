-- Mutable arrays that grow and shrink at their end. Code that uses one is imperative. Each function
-- takes amortised constant time unless stated.

import std.array;

-- A mutable array of `A`.
foreign type Buffer A;

-- A new, empty buffer.
--
--     buffer.toArray (buffer.create @Int ())  --> []
foreign "cp_std_buffer_create" create : forall A. () -> Buffer A;

-- A new buffer with the elements of an array, in linear time.
--
--     buffer.length (buffer.fromArray [1; 2])  --> 2
foreign "cp_std_buffer_from_array" fromArray : forall A. [A] -> Buffer A;

-- `filled count value` is a new buffer of `count` copies of a value, in linear time.
--
--     buffer.toArray (buffer.filled 2 false)  --> [false; false]
foreign "cp_std_buffer_filled" filled : forall A. Int -> A -> Buffer A;

-- The elements as they are now, in linear time.
--
--     buffer.toArray (buffer.fromArray [1; 2])  --> [1; 2]
foreign "cp_std_buffer_to_array" toArray : forall A. Buffer A -> [A];

-- The number of elements.
--
--     buffer.length (buffer.fromArray ["a"])  --> 1
foreign "cp_std_buffer_length" length : forall A. Buffer A -> Int;

-- Whether there are no elements.
--
--     buffer.isEmpty (buffer.create @Int ())  --> true
isEmpty A (buffer: Buffer A) : Bool = length buffer == 0;

-- The element at an index. An index out of range is a run-time failure, as for `!!`.
--
--     buffer.at 1 (buffer.fromArray [7; 8])  --> 8
foreign "cp_std_buffer_at" at : forall A. Int -> Buffer A -> A;

-- The element at an index, if there is one.
--
--     buffer.get 2 (buffer.fromArray [7; 8])  --> ()
get A (index: Int) (buffer: Buffer A) : Option A =
  if index >= 0 && index < length buffer then Some (at index buffer) else None;

-- `set index value buffer` replaces an element. An index out of range is a run-time failure.
--
--     let b = buffer.fromArray [7; 8] in buffer.set 0 1 b >> buffer.toArray b  --> [1; 8]
foreign "cp_std_buffer_set" set : forall A. Int -> A -> Buffer A -> ();

-- Adds an element at the end.
--
--     let b = buffer.create @Int () in buffer.push 1 b >> buffer.push 2 b >> buffer.toArray b
--       --> [1; 2]
foreign "cp_std_buffer_push" push : forall A. A -> Buffer A -> ();

-- `truncate count buffer` removes all but the first `count` elements.
--
--     let b = buffer.fromArray [1; 2; 3] in buffer.truncate 1 b >> buffer.toArray b  --> [1]
foreign "cp_std_buffer_truncate" truncate : forall A. Int -> Buffer A -> ();

-- Removes the last element and gives it, if there is one.
--
--     let b = buffer.fromArray [1] in [buffer.pop b; buffer.pop b]  --> [{ value = 1 }; ()]
pop A (buffer: Buffer A) : Option A =
  let index = length buffer - 1 in
  let last = get index buffer in
  truncate index buffer >> last;

-- Removes every element.
--
--     let b = buffer.fromArray [1; 2] in buffer.clear b >> buffer.length b  --> 0
clear A (buffer: Buffer A) : () = truncate 0 buffer;

-- Calls `f` on each element in order, those that it pushes included.
--
--     let b = buffer.fromArray [8] in
--     buffer.forEach (\n -> if n > 1 then buffer.push (n / 2) b) b >> buffer.toArray b
--       --> [8; 4; 2; 1]
forEach A (f: A -> ()) (buffer: Buffer A) : () =
  letrec from (index: Int) : () =
    if index < length buffer then (f (at index buffer) >> from (index + 1))
  in
  from 0;

-- Exchanges the elements at two indices. An index out of range is a run-time failure.
--
--     let b = buffer.fromArray [1; 2; 3] in buffer.swap 0 2 b >> buffer.toArray b  --> [3; 2; 1]
swap A (i: Int) (j: Int) (buffer: Buffer A) : () =
  let (first; second) = (at i buffer; at j buffer) in set i second buffer >> set j first buffer;

-- Replaces every element by one value, in linear time.
--
--     let b = buffer.fromArray [1; 2] in buffer.fill 0 b >> buffer.toArray b  --> [0; 0]
fill A (value: A) (buffer: Buffer A) : () =
  for 0 (length buffer) (\index -> set index value buffer);

-- A new buffer with the same elements, in linear time.
--
--     let b = buffer.fromArray [1] in
--     let c = buffer.copy b in buffer.set 0 2 b >> buffer.toArray c  --> [1]
copy A (buffer: Buffer A) : Buffer A = fromArray (toArray buffer);

-- Puts the elements in the order that `array.sort` gives, in O(n log n) time.
--
--     let b = buffer.fromArray [2; 3; 1] in buffer.sort compare b >> buffer.toArray b
--       --> [1; 2; 3]
sort A (compare: A -> A -> Int) (buffer: Buffer A) : () =
  toArray buffer
  |> array.sort compare
  |> array.forEachIndexed (\index item -> set index item buffer);
