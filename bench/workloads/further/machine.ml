type instruction = Push of int | Load of int | Store of int | Binary of (int -> int -> int) | Jump of int | Unless of int

let plus = Binary ( + )
let less = Binary (fun a b -> if a < b then 1 else 0)

let program = [|
  Load 0; Push 25000; less; Unless 37;
  Load 0; Push 1; plus; Store 0; Load 0; Store 1;
  Push 1; Load 1; less; Unless 0;
  Load 2; Push 1; plus; Store 2;
  Load 1; Push 2; Binary ( mod ); Unless 29;
  Load 1; Push 3; Binary ( * ); Push 1; plus; Store 1; Jump 10;
  Load 1; Push 2; Binary ( / ); Store 1; Jump 10;
  Jump 0; Jump 0; Jump 0;
|]

let run code =
  let variables = Array.make 3 0 and stack = Array.make 16 0 and top = ref 0 and counter = ref 0 in
  let push value = stack.(!top) <- value; incr top in
  let pop () = decr top; stack.(!top) in
  let execute = function
    | Push n -> push n
    | Load at -> push variables.(at)
    | Store at -> variables.(at) <- pop ()
    | Binary f -> let b = pop () in let a = pop () in push (f a b)
    | Jump target -> counter := target
    | Unless target -> if pop () = 0 then counter := target in
  while !counter < Array.length code do
    let instruction = code.(!counter) in
    incr counter;
    execute instruction
  done;
  variables.(2)

let () = Printf.printf "%d\n" (run program)
