--> (6; 2; ["a"; "b"]; "[2]"; 3; 5; 4)
-- The left gets the parameter's type, and the right may be a lambda, a keyword or a constructor.
import std.array;
import std.map;
import std.string;

interface Box { size: Int };
atThree (f: Int -> Int) = f 3;
sizeOf (box: Box) = box.size;
span { from: Int; to = 5 } = to - from;
sizes = new trait => { (Lit (n: Int)).size = n };

(
  (\n -> 2 * n) |> atThree;
  { size = 1 + 1 } |> sizeOf;
  map.empty string.compare |> map.set "b" 1 |> map.set "a" 2 |> map.keys;
  [1] |> array.map (\n -> n + 1) |> toString;
  [1; 2] |> \xs -> #xs + 1;
  open sizes in (2 + 3 |> Lit).size;
  { from = 1 } |> span;
)
