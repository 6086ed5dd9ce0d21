-- What the oracle's evaluator runs in place of `std.buffer`.
type Buffer A = Ref [A];

fromArray A (items: [A]) : Buffer A = ref items;

toArray A (buffer: Buffer A) : [A] = !buffer;

length A (buffer: Buffer A) : Int = #(!buffer);

at A (index: Int) (buffer: Buffer A) : A = !buffer !! index;

push A (item: A) (buffer: Buffer A) : () = buffer := !buffer ++ [item];

private replaced A (index: Int) (item: A) (items: [A]) (from: Int) : [A] =
  if from == #items then []
  else [if from == index then item else items !! from] ++ replaced @A index item items (from + 1);

set A (index: Int) (item: A) (buffer: Buffer A) : () = buffer := replaced @A index item (!buffer) 0;
