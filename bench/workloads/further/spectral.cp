--> "1.274224150"
-- Finds the spectral norm of an infinite matrix by the power method, in pure code over arrays of doubles.

import std.array;
import std.int;
import std.string;

size = 1200;

entry (i : Int) (j : Int) : Double = 1.0 / int.toDouble ((i + j) * (i + j + 1) / 2 + i + 1);

times (f : Int -> Int -> Double) (v : [Double]) : [Double] =
  let row (i : Int) : Double =
    letrec go (j : Int) (sum : Double) : Double = if j == #v then sum else go (j + 1) (sum + f i j * v !! j) in
    go 0 0.0
  in
  array.generate row #v;

both (v : [Double]) : [Double] = times (\i j -> entry j i) (times entry v);

dot (a : [Double]) (b : [Double]) : Double = array.foldLeft (\(s : Double) (x : Double) -> s + x) 0.0 (array.zipWith (\(x : Double) (y : Double) -> x * y) a b);

iterate (n : Int) (u : [Double]) : [Double] = if n == 0 then u else iterate (n - 1) (both u);

let v = iterate 19 (array.repeat size 1.0) in
let u = both v in
string.fixed 9 (√(dot u v / dot v v))
