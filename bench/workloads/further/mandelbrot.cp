--> 3123296806
-- Draws the Mandelbrot set as a bitmap, eight pixels to a byte, and mixes the bytes into a checksum.

import std.array;
import std.int;

size : Int = 1600;
limit : Int = 50;

escapes (cr : Double) (ci : Double) : Bool =
  letrec go (n : Int) (zr : Double) (zi : Double) : Bool =
    if zr * zr + zi * zi > 4.0 then true
    else if n == limit then false
    else go (n + 1) (zr * zr - zi * zi + cr) (2.0 * zr * zi + ci)
  in
  go 0 0.0 0.0;

coordinate (pixel : Int) (offset : Double) : Double = 2.0 * int.toDouble pixel / int.toDouble size - offset;

mix (sum : Int) (byte : Int) : Int =
  int.bitAnd (int.bitXor (int.bitXor (int.shiftLeft sum 5) (int.shiftRight sum 27)) byte) 0xFFFFFFFF;

row (sum : Int) (y : Int) : Int =
  let ci = coordinate y 1.0 in
  letrec go (x : Int) (byte : Int) (sum : Int) : Int =
    if x == size then sum
    else
      let bits = int.bitOr (int.shiftLeft byte 1) (if escapes (coordinate x 1.5) ci then 1 else 0) in
      if x % 8 == 7 then go (x + 1) 0 (mix sum bits) else go (x + 1) bits sum
  in
  go 0 0 sum;

array.foldLeft row 0 (array.range 0 size)
