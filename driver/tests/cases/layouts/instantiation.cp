--| Output
-- Instantiating `X & K` changes the layout under every kind of type, and a round trip changes nothing.
import std.buffer;
type K = { k: Int };
type Rest = { a: String; z: Bool };
item (k: Int) = { z = true; k = k; a = "a" };
bump (X * K) (v: X & K) : X & K = { v with k = v.k + 1 };

inBuffer (X * K) (b: buffer.Buffer (X & K)) = buffer.push (bump @X (buffer.toArray b !! 0)) b >> b;
inArray (X * K) (vs: [X & K]) = vs ++ [bump @X (vs !! 0)];
inUnion (X * K) (v: () | X & K) : (X & K) | Int = switch v as x case () => 0 case X & K => bump @X x;
spread X (v: X | ()) : () | X = v;
interface Stream A { head: A; tail: Stream A };
from (k: Int) : Stream (Rest & K) = { head = item k; tail = from (k + 1) };
inStream (X * K) (s: Stream (X & K)) : Stream (X & K) = { head = bump @X s.head; tail = s.tail };
inFunction (X * K) (f: X & K -> Int) = f;
again (n: Int) (f: Rest & K -> Int) : Int =
  if f (item n) == 0 then 0 else again (n - 1) (inFunction @Rest f);
nothing (X * Bot) (u: ()) : X = 1;

let b = buffer.fromArray [item 1] in
let same = inBuffer @Rest b in
println (toString (buffer.toArray b)) >>
println (toString (buffer.length same)) >>
println (toString (inArray @Rest [item 3])) >>
println (toString (inUnion @Rest (item 5))) >>
println (toString [spread @(Int | Bool) true; spread @(Int | Bool) ()]) >>
println (toString [(inStream @Rest (from 7)).head; (inStream @Rest (from 7)).tail.tail.head]) >>
println (toString (again 3000 (\v -> v.k))) >>
println (toString ((nothing @{ f: Int -> { g: Top } } ()).f 1).g)
