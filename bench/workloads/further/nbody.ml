let steps = 400000
let tick = 0.001

type vector = { x : float; y : float; z : float }
type body = { place : vector; velocity : vector; mass : float }

let along a k b = { x = a.x +. k *. b.x; y = a.y +. k *. b.y; z = a.z +. k *. b.z }
let square a = a.x *. a.x +. a.y *. a.y +. a.z *. a.z

let pulled body velocity other =
  let gap = along other.place (-1.0) body.place in
  let softened = square gap +. 0.01 in
  along velocity (tick *. other.mass /. (softened *. sqrt softened)) gap

let advance bodies =
  Array.map (fun body ->
    let velocity = Array.fold_left (pulled body) body.velocity bodies in
    { place = along body.place tick velocity; velocity; mass = body.mass }) bodies

let rec simulate left bodies = if left = 0 then bodies else simulate (left - 1) (advance bodies)

let start = Array.init 5 (fun i ->
  let n = float i in
  { place = { x = 3.0 *. n; y = 0.0; z = 0.1 *. n }; velocity = { x = 0.0; y = (if i = 0 then 0.0 else sqrt (10.0 /. n)); z = 0.0 };
    mass = (if i = 0 then 30.0 else 0.01) })

let () =
  let energy = Array.fold_left (fun sum body -> sum +. body.mass *. square body.velocity) 0.0 (simulate steps start) in
  Printf.printf "%d\n" (truncate (1000.0 *. energy))
