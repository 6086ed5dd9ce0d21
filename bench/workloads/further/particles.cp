--> "-1.713843"
-- Moves five bodies whose coordinates are mutable cells, as an imperative program would.

import std.array;
import std.int;
import std.string;

steps = 1000000;

type Body = { x : Ref Double; y : Ref Double; z : Ref Double; vx : Ref Double; vy : Ref Double; vz : Ref Double; mass : Double };

body (i : Int) : Body =
  let n = int.toDouble i in
  { x = ref (3.0 * n); y = ref 0.0; z = ref (0.1 * n); vx = ref 0.0; vy = ref (if i == 0 then 0.0 else √(10.0 / n)); vz = ref 0.0;
    mass = if i == 0 then 30.0 else 0.01 };

loop (from : Int) (to : Int) (f : Int -> ()) : () = if from >= to then () else f from >> loop (from + 1) to f;

advance (bodies : [Body]) (dt : Double) : () =
  loop 0 #bodies (\i ->
    let a = bodies !! i in
    loop (i + 1) #bodies (\j ->
      let b = bodies !! j in
      let dx = !(a.x) - !(b.x) in
      let dy = !(a.y) - !(b.y) in
      let dz = !(a.z) - !(b.z) in
      let square = dx * dx + dy * dy + dz * dz in
      let k = dt / (square * √square) in
      a.vx := !(a.vx) - dx * b.mass * k >> a.vy := !(a.vy) - dy * b.mass * k >> a.vz := !(a.vz) - dz * b.mass * k >>
      b.vx := !(b.vx) + dx * a.mass * k >> b.vy := !(b.vy) + dy * a.mass * k >> b.vz := !(b.vz) + dz * a.mass * k)) >>
  array.forEach (\(b : Body) -> b.x := !(b.x) + dt * !(b.vx) >> b.y := !(b.y) + dt * !(b.vy) >> b.z := !(b.z) + dt * !(b.vz)) bodies;

let bodies = array.generate body 5 in
loop 0 steps (\_ -> advance bodies 0.001) >> string.fixed 6 !((bodies !! 1).x)
