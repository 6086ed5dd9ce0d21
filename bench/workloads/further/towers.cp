--> 16777215
-- Moves the towers of Hanoi between stacks that are objects, each with a cell that holds a linked list.

interface Disk { size : Int; below : Option Disk };
type Stack = { push : Int -> (); pop : () -> Int; moves : () -> Int };

stack (_ : ()) =
  let top = ref (none : Option Disk) in
  let count = ref 0 in
  trait implements Stack => {
    push size =
      (switch !top as it case Some Disk => (if it.value.size < size then undefined else ()) case None => ()) >>
      top := some @Disk { size = size; below = !top };
    pop _ = switch !top as it
      case Some Disk => top := it.value.below >> count := !count + 1 >> it.value.size
      case None => undefined;
    moves _ = !count;
  };

move (n : Int) (from : Stack) (to : Stack) (spare : Stack) : () =
  if n == 0 then () else move (n - 1) from spare to >> to.push (from.pop ()) >> move (n - 1) spare to from;

fill (n : Int) (it : Stack) : () = if n == 0 then () else it.push n >> fill (n - 1) it;

let a = new stack () in
let b = new stack () in
let c = new stack () in
fill 24 a >> move 24 a b c >> a.moves () + b.moves () + c.moves ()
