let width = 700
let far = 1.0e9

type vector = { x : float; y : float; z : float }
let vector x y z = { x; y; z }
let plus a b = vector (a.x +. b.x) (a.y +. b.y) (a.z +. b.z)
let minus a b = vector (a.x -. b.x) (a.y -. b.y) (a.z -. b.z)
let scale k a = vector (k *. a.x) (k *. a.y) (k *. a.z)
let dot a b = a.x *. b.x +. a.y *. b.y +. a.z *. b.z
let unit a = scale (1.0 /. sqrt (dot a a)) a

type ray = { origin : vector; direction : vector }
type shape = Sphere of vector * float | Ground

let distance shape ray =
  match shape with
  | Sphere (centre, radius) ->
    let offset = minus centre ray.origin in
    let along = dot offset ray.direction in
    let square = radius *. radius -. dot offset offset +. along *. along in
    if square < 0.0 || along < 0.0 then far else along -. sqrt square
  | Ground -> if ray.direction.y >= 0.0 then far else (-1.0 -. ray.origin.y) /. ray.direction.y

let normal shape point = match shape with Sphere (centre, _) -> unit (minus point centre) | Ground -> vector 0.0 1.0 0.0

let scene =
  Array.append [| Ground |]
    (Array.init 12 (fun i -> Sphere (vector (float i -. 5.5) (float (i mod 3) *. 0.7) (6.0 +. float (i mod 4)), 0.6)))

let light = unit (vector 1.0 2.0 (-1.0))

type hit = { distance : float; index : int }
let rec nearest ray index best =
  if index = Array.length scene then best
  else
    let distance = distance scene.(index) ray in
    nearest ray (index + 1) (if distance < best.distance then { distance; index } else best)

let cast ray = nearest ray 0 { distance = far; index = -1 }

let rec brightness ray bounces =
  let hit = cast ray in
  if hit.index < 0 then 0.2
  else
    let point = plus ray.origin (scale hit.distance ray.direction) in
    let normal = normal scene.(hit.index) point in
    let origin = plus point (scale 0.001 normal) in
    let direct = if (cast { origin; direction = light }).index >= 0 then 0.0 else abs_float (dot normal light) in
    if bounces = 0 then direct
    else
      let mirrored = minus ray.direction (scale (2.0 *. dot normal ray.direction) normal) in
      direct +. 0.5 *. brightness { origin; direction = mirrored } (bounces - 1)

let pixel index =
  let place n = 2.0 *. float n /. float width -. 1.0 in
  let direction = unit (vector (place (index mod width)) (place (index / width)) 1.0) in
  truncate (100.0 *. brightness { origin = vector 0.0 0.0 0.0; direction } 3)

let rec total index sum = if index = width * width then sum else total (index + 1) (sum + pixel index)

let () = Printf.printf "%d\n" (total 0 0)
