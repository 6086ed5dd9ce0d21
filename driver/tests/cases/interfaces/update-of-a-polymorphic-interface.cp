--> ["z"; "a"]
-- `with` works on an interface whose argument is a type variable.
interface Stream A { head : A; tail : Stream A };

repeated A (x : A) : Stream A = { head = x; tail = repeated x };
starting A (x : A) (s : Stream A) : Stream A = { s with head = x };

let s = starting "z" (repeated "a") in [s.head; s.tail.head]
