let size = 128
let generations = 400

let start = Array.init size (fun y -> Array.init size (fun x -> (x * x * 7 + y * 13 + x * y) mod 5 < 2))

let cell (grid : bool array array) x y = if grid.((y + size) mod size).((x + size) mod size) then 1 else 0

let neighbours grid x y =
  let row at = cell grid (x - 1) at + cell grid x at + cell grid (x + 1) at in
  row (y - 1) + row y + row (y + 1) - cell grid x y

let next grid =
  Array.mapi (fun y row -> Array.mapi (fun x alive -> let n = neighbours grid x y in n = 3 || (alive && n = 2)) row) grid

let population grid =
  Array.fold_left ( + ) 0 (Array.map (Array.fold_left (fun n alive -> if alive then n + 1 else n) 0) grid)

let rec play left grid total = if left = 0 then total else play (left - 1) (next grid) (total + population grid)

let () = Printf.printf "%d\n" (play generations start 0)
