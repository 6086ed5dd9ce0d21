--> 43823618778
-- Reads made-up texts byte by byte, for their checksums, bit by bit, and for the edit distances between them.

import std.array;
import std.buffer;
import std.int;
import std.string;
import std.utf8;

for (from : Int) (to : Int) (body : Int -> ()) : () = if from >= to then () else body from >> for (from + 1) to body;

made (seed : Int) (length : Int) : String =
  string.fromCodePoints (array.generate (\(i : Int) -> 97 + (i * i * seed + i / 3) % 1009 % 4) length);

checksum (text : String) : Int =
  letrec bits (left : Int) (sum : Int) : Int =
    if left == 0 then sum
    else bits (left - 1) (if int.bitAnd sum 1 == 1 then int.bitXor (int.shiftRight sum 1) 0xEDB88320 else int.shiftRight sum 1)
  in
  letrec from (at : Int) (sum : Int) : Int =
    if at == utf8.size text then sum else from (at + 1) (bits 8 (int.bitXor sum (utf8.byteAt at text)))
  in
  from 0 0xFFFFFFFF;

distance (a : String) (b : String) : Int =
  let row = buffer.fromArray (array.range 0 (utf8.size b + 1)) in
  for 0 (utf8.size a) (\i ->
    let diagonal = ref (buffer.at 0 row) in
    buffer.set 0 (i + 1) row >>
    for 0 (utf8.size b) (\j ->
      let above = buffer.at (j + 1) row in
      let changed = !diagonal + (if utf8.byteAt i a == utf8.byteAt j b then 0 else 1) in
      buffer.set (j + 1) (min changed (1 + min above (buffer.at j row))) row >> diagonal := above)) >>
  buffer.at (utf8.size b) row;

array.sum (array.generate (\(n : Int) -> distance (made (n + 1) 1500) (made (n + 2) 1500) + checksum (made n 100000)) 16)
