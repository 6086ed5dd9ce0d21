-- The gzip format and its checksum. Bytes are integers from 0 to 255.

import std.array;

-- `compress level bytes` takes a level from 0, the quickest, to 9, the smallest.
pure foreign "binding_compress" compress : Int -> [Int] -> [Int];

-- Unions do not cross from C, so an array of at most one element stands for the option.
private pure foreign "binding_decompress" inflate : [Int] -> [[Int]];

-- The original bytes, if these are exactly one sound gzip stream.
decompress (bytes: [Int]) : Option [Int] = array.first (inflate bytes);

-- The CRC-32 checksum.
pure foreign "binding_crc32" crc32 : [Int] -> Int;
