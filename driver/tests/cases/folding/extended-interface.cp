--> "a 2 b"
-- An interface that extends another is an intersection of two, and each is folded or unfolded.
interface Named { name : String };
interface Node extends Named { size : Int; next : Option (Named & Node) };

last = { name = "b"; size = 1; next = none };
first = { name = "a"; size = 2; next = some last };
plain (node : Node) : { size : Int; name : String; next : Option { name : String } } = node;

let shown = plain first in
let next = switch shown.next as it case Some { name : String } => it.value.name case None => "" in
shown.name ++ " " ++ toString shown.size ++ " " ++ next
