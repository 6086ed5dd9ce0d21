--> 105406375
-- Finds shortest paths in a random graph, with a binary heap of records in a buffer.

import std.array;
import std.buffer (Buffer);

nodes = 20000;
sources = 30;
unreached = 1000000000;

type Edge = { to : Int; weight : Int };
type Entry = { distance : Int; node : Int };

seed = ref 7;
random (bound : Int) : Int = seed := !seed * 48271 % 2147483647 >> !seed % bound;

graph : [[Edge]] =
  array.generate (\(_ : Int) -> array.generate (\(_ : Int) -> { to = random nodes; weight = 1 + random 100 }) 6) nodes;

rise (heap : Buffer Entry) (at : Int) (entry : Entry) : () =
  let parent = (at - 1) / 2 in
  if at > 0 && (buffer.at parent heap).distance > entry.distance
  then buffer.set at (buffer.at parent heap) heap >> rise heap parent entry
  else buffer.set at entry heap;

descend (heap : Buffer Entry) (at : Int) (entry : Entry) : () =
  let left = 2 * at + 1 in
  let child =
    if left + 1 < buffer.length heap && (buffer.at (left + 1) heap).distance < (buffer.at left heap).distance
    then left + 1 else left in
  if child < buffer.length heap && (buffer.at child heap).distance < entry.distance
  then buffer.set at (buffer.at child heap) heap >> descend heap child entry
  else buffer.set at entry heap;

add (entry : Entry) (heap : Buffer Entry) : () = buffer.push entry heap >> rise heap (buffer.length heap - 1) entry;

takeLeast (heap : Buffer Entry) : Entry =
  let least = buffer.at 0 heap in
  switch buffer.pop heap as last
  case Some Entry => (if buffer.isEmpty heap then () else descend heap 0 last.value) >> least
  case None => least;

distances (source : Int) : Int =
  let best = buffer.fromArray (array.repeat nodes unreached) in
  let heap = buffer.create @Entry () in
  let relax (from : Int) (edge : Edge) : () =
    let distance = from + edge.weight in
    if distance < buffer.at edge.to best
    then buffer.set edge.to distance best >> add { distance = distance; node = edge.to } heap
    else () in
  letrec visit (total : Int) : Int =
    if buffer.isEmpty heap then total
    else
      let entry = takeLeast heap in
      if entry.distance > buffer.at entry.node best then visit total
      else array.forEach (relax entry.distance) (graph !! entry.node) >> visit (total + entry.distance)
  in
  relax 0 { to = source; weight = 0 } >> visit 0;

array.sum (array.generate distances sources)
