let nodes = 20000
let sources = 30
let unreached = 1000000000

type edge = { target : int; weight : int }
type entry = { distance : int; node : int }
type heap = { mutable items : entry array; mutable length : int }

let seed = ref 7
let random bound = seed := !seed * 48271 mod 2147483647; !seed mod bound

let graph =
  Array.init nodes (fun _ -> Array.init 6 (fun _ -> let target = random nodes in { target; weight = 1 + random 100 }))

let rec rise heap at entry =
  let parent = (at - 1) / 2 in
  if at > 0 && heap.items.(parent).distance > entry.distance
  then (heap.items.(at) <- heap.items.(parent); rise heap parent entry)
  else heap.items.(at) <- entry

let rec descend heap at entry =
  let left = 2 * at + 1 in
  let child =
    if left + 1 < heap.length && heap.items.(left + 1).distance < heap.items.(left).distance then left + 1 else left in
  if child < heap.length && heap.items.(child).distance < entry.distance
  then (heap.items.(at) <- heap.items.(child); descend heap child entry)
  else heap.items.(at) <- entry

let add entry heap =
  if heap.length = Array.length heap.items then heap.items <- Array.append heap.items (Array.make (heap.length + 4) entry);
  heap.length <- heap.length + 1;
  rise heap (heap.length - 1) entry

let take_least heap =
  let least = heap.items.(0) in
  heap.length <- heap.length - 1;
  if heap.length > 0 then descend heap 0 heap.items.(heap.length);
  least

let distances source =
  let best = Array.make nodes unreached and heap = { items = [||]; length = 0 } in
  let relax from edge =
    let distance = from + edge.weight in
    if distance < best.(edge.target) then (best.(edge.target) <- distance; add { distance; node = edge.target } heap) in
  let rec visit total =
    if heap.length = 0 then total
    else
      let entry = take_least heap in
      if entry.distance > best.(entry.node) then visit total
      else (Array.iter (relax entry.distance) graph.(entry.node); visit (total + entry.distance)) in
  relax 0 { target = source; weight = 0 };
  visit 0

let () = Printf.printf "%d\n" (Array.fold_left ( + ) 0 (Array.init sources distances))
