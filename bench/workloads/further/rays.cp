--> 28315083
-- Traces rays with shadows and reflections among spheres and a plane, which are objects, in pure code on vectors.

import std.array;
import std.int;
import std.math;

width = 700;
far = 1.0e9;

type Vector = { x : Double; y : Double; z : Double };
vector (x : Double) (y : Double) (z : Double) : Vector = { x = x; y = y; z = z };
plus (a : Vector) (b : Vector) : Vector = vector (a.x + b.x) (a.y + b.y) (a.z + b.z);
minus (a : Vector) (b : Vector) : Vector = vector (a.x - b.x) (a.y - b.y) (a.z - b.z);
scale (k : Double) (a : Vector) : Vector = vector (k * a.x) (k * a.y) (k * a.z);
dot (a : Vector) (b : Vector) : Double = a.x * b.x + a.y * b.y + a.z * b.z;
unit (a : Vector) : Vector = scale (1.0 / √(dot a a)) a;

type Ray = { origin : Vector; direction : Vector };
type Shape = { distance : Ray -> Double; normal : Vector -> Vector };

sphere (centre : Vector) (radius : Double) = trait implements Shape => {
  distance ray =
    let offset = minus centre ray.origin in
    let along = dot offset ray.direction in
    let square = radius * radius - dot offset offset + along * along in
    if square < 0.0 || along < 0.0 then far else along - √square;
  normal point = unit (minus point centre);
};

ground = trait implements Shape => {
  distance ray = if ray.direction.y >= 0.0 then far else (-1.0 - ray.origin.y) / ray.direction.y;
  normal point = vector 0.0 1.0 0.0;
};

scene : [Shape] =
  [new ground] ++ array.generate @Shape (\i ->
    let at = int.toDouble i in new sphere (vector (at - 5.5) (int.toDouble (i % 3) * 0.7) (6.0 + int.toDouble (i % 4))) 0.6) 12;

light = unit (vector 1.0 2.0 (-1.0));

type Hit = { distance : Double; index : Int };
nearest (ray : Ray) (index : Int) (best : Hit) : Hit =
  if index == #scene then best
  else
    let distance = (scene !! index).distance ray in
    nearest ray (index + 1) (if distance < best.distance then { distance = distance; index = index } else best);

cast (ray : Ray) : Hit = nearest ray 0 { distance = far; index = -1 };

brightness (ray : Ray) (bounces : Int) : Double =
  let hit = cast ray in
  if hit.index < 0 then 0.2
  else
    let point = plus ray.origin (scale hit.distance ray.direction) in
    let normal = (scene !! hit.index).normal point in
    let origin = plus point (scale 0.001 normal) in
    let direct = if (cast { origin = origin; direction = light }).index >= 0 then 0.0 else math.abs (dot normal light) in
    let mirrored = minus ray.direction (scale (2.0 * dot normal ray.direction) normal) in
    if bounces == 0 then direct else direct + 0.5 * brightness { origin = origin; direction = mirrored } (bounces - 1);

pixel (index : Int) : Int =
  let place (n : Int) = 2.0 * int.toDouble n / int.toDouble width - 1.0 in
  let direction = unit (vector (place (index % width)) (place (index / width)) 1.0) in
  math.toInt (100.0 * brightness { origin = vector 0.0 0.0 0.0; direction = direction } 3);

total (index : Int) (sum : Int) : Int = if index == width * width then sum else total (index + 1) (sum + pixel index);

total 0 0
