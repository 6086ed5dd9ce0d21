--> 18144000 4598695
-- Goes through the permutations of a buffer by swapping, inside an object that counts them and keeps a checksum.

import std.array;
import std.buffer;

rounds : Int = 5;
size : Int = 10;

type Permuter = { count : Ref Int; checksum : Ref Int; swap : Int -> Int -> (); permute : Int -> () };

permuter (size : Int) : Trait<Permuter> =
  let items = buffer.fromArray (array.range 0 size) in
  trait [self : Permuter] implements Permuter => {
    count = ref 0;
    checksum = ref 0;
    swap i j =
      let item = buffer.at i items in
      buffer.set i (buffer.at j items) items >> buffer.set j item items;
    permute n =
      if n <= 1 then count := !count + 1 >> checksum := (!checksum * 31 + buffer.at 0 items) % 1000003
      else for 0 n (\i -> swap i (n - 1) >> permute (n - 1) >> swap i (n - 1));
  };

count : Ref Int = ref 0;
checksum : Ref Int = ref 0;

for 0 rounds (\_ ->
  let p = new permuter size in
  p.permute size >> count := !count + !p.count >> checksum := !checksum + !p.checksum) >>
"\(!count) \(!checksum)"
