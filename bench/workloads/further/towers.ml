type disk = { size : int; below : disk option }
type stack = { push : int -> unit; pop : unit -> int; moves : unit -> int }

let stack () =
  let top = ref None and count = ref 0 in
  { push = (fun size ->
      (match !top with Some it when it.size < size -> assert false | _ -> ());
      top := Some { size; below = !top });
    pop = (fun () -> match !top with Some it -> top := it.below; incr count; it.size | None -> assert false);
    moves = (fun () -> !count) }

let rec move n from into spare =
  if n > 0 then (move (n - 1) from spare into; into.push (from.pop ()); move (n - 1) spare into from)

let () =
  let a = stack () and b = stack () and c = stack () in
  for n = 24 downto 1 do a.push n done;
  move 24 a b c;
  Printf.printf "%d\n" (a.moves () + b.moves () + c.moves ())
