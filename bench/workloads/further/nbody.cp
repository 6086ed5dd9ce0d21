--> 208
-- Moves five bodies under gravity in pure code, making a new array of records for each step.

import std.array;
import std.int;
import std.math;

steps = 400000;
tick = 0.001;

type Vector = { x : Double; y : Double; z : Double };
type Body = { place : Vector; velocity : Vector; mass : Double };

along (a : Vector) (k : Double) (b : Vector) : Vector = { x = a.x + k * b.x; y = a.y + k * b.y; z = a.z + k * b.z };
square (a : Vector) : Double = a.x * a.x + a.y * a.y + a.z * a.z;

pulled (body : Body) (velocity : Vector) (other : Body) : Vector =
  let gap = along other.place (-1.0) body.place in
  let softened = square gap + 0.01 in
  along velocity (tick * other.mass / (softened * √softened)) gap;

advance (bodies : [Body]) : [Body] =
  array.map (\(body : Body) ->
    let velocity = array.foldLeft (pulled body) body.velocity bodies in
    { place = along body.place tick velocity; velocity = velocity; mass = body.mass }) bodies;

simulate (left : Int) (bodies : [Body]) : [Body] = if left == 0 then bodies else simulate (left - 1) (advance bodies);

start : [Body] = array.generate @Body (\i ->
  let n = int.toDouble i in
  { place = { x = 3.0 * n; y = 0.0; z = 0.1 * n }; velocity = { x = 0.0; y = if i == 0 then 0.0 else √(10.0 / n); z = 0.0 };
    mass = if i == 0 then 30.0 else 0.01 }) 5;

math.toInt (1000.0 * array.foldLeft (\(sum : Double) (body : Body) -> sum + body.mass * square body.velocity) 0.0 (simulate steps start))
