--> 1632
-- Stresses nested records of doubles by integrating an orbit, and counts its turns.

steps = 8000000;
dt = 0.001;

type Vector = { x : Double; y : Double; z : Double };
type Body = { position : Vector; velocity : Vector };

add (a : Vector) (b : Vector) : Vector = { x = a.x + b.x; y = a.y + b.y; z = a.z + b.z };
scale (k : Double) (a : Vector) : Vector = { x = k * a.x; y = k * a.y; z = k * a.z };
dot (a : Vector) (b : Vector) : Double = a.x * b.x + a.y * b.y + a.z * b.z;

gravity (p : Vector) : Vector = let d = dot p p in scale (-1.0 / (d * √d)) p;

advance (b : Body) : Body =
  let velocity = add b.velocity (scale dt (gravity b.position)) in
  { position = add b.position (scale dt velocity); velocity = velocity };

turns (n : Int) (b : Body) (count : Int) : Int =
  if n == 0 then count
  else let next = advance b in
       turns (n - 1) next (if b.position.y < 0.0 && next.position.y >= 0.0 then count + 1 else count);

turns steps { position = { x = 1.0; y = 0.0; z = 0.1 }; velocity = { x = 0.0; y = 0.9; z = 0.0 } } 0
