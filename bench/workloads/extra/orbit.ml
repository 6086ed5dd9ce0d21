let steps = 8000000
let dt = 0.001

type vector = { x : float; y : float; z : float }
type body = { position : vector; velocity : vector }

let add a b = { x = a.x +. b.x; y = a.y +. b.y; z = a.z +. b.z }
let scale k a = { x = k *. a.x; y = k *. a.y; z = k *. a.z }
let dot a b = (a.x *. b.x) +. (a.y *. b.y) +. (a.z *. b.z)

let gravity p =
  let d = dot p p in
  scale (-1.0 /. (d *. sqrt d)) p

let advance b =
  let velocity = add b.velocity (scale dt (gravity b.position)) in
  { position = add b.position (scale dt velocity); velocity }

let rec turns n b count =
  if n = 0 then count
  else
    let next = advance b in
    turns (n - 1) next (if b.position.y < 0.0 && next.position.y >= 0.0 then count + 1 else count)

let () =
  let start = { position = { x = 1.0; y = 0.0; z = 0.1 }; velocity = { x = 0.0; y = 0.9; z = 0.0 } } in
  Printf.printf "%d\n" (turns steps start 0)
