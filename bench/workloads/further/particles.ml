let steps = 1000000

type body = {
  mutable x : float; mutable y : float; mutable z : float;
  mutable vx : float; mutable vy : float; mutable vz : float; mass : float;
}

let body i =
  let n = float i in
  { x = 3.0 *. n; y = 0.0; z = 0.1 *. n; vx = 0.0; vy = (if i = 0 then 0.0 else sqrt (10.0 /. n)); vz = 0.0;
    mass = (if i = 0 then 30.0 else 0.01) }

let advance bodies dt =
  let n = Array.length bodies in
  for i = 0 to n - 1 do
    let a = bodies.(i) in
    for j = i + 1 to n - 1 do
      let b = bodies.(j) in
      let dx = a.x -. b.x and dy = a.y -. b.y and dz = a.z -. b.z in
      let square = dx *. dx +. dy *. dy +. dz *. dz in
      let k = dt /. (square *. sqrt square) in
      a.vx <- a.vx -. dx *. b.mass *. k; a.vy <- a.vy -. dy *. b.mass *. k; a.vz <- a.vz -. dz *. b.mass *. k;
      b.vx <- b.vx +. dx *. a.mass *. k; b.vy <- b.vy +. dy *. a.mass *. k; b.vz <- b.vz +. dz *. a.mass *. k
    done
  done;
  Array.iter (fun b -> b.x <- b.x +. dt *. b.vx; b.y <- b.y +. dt *. b.vy; b.z <- b.z +. dt *. b.vz) bodies

let () =
  let bodies = Array.init 5 body in
  for _ = 1 to steps do advance bodies 0.001 done;
  Printf.printf "%.6f\n" bodies.(1).x
