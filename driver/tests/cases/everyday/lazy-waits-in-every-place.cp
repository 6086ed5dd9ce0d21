--> "made;1;2;3;4;5;6;7;"
-- An argument, a binding, a field, an element and a component wait, also through a cast or a fold.
interface Box { size: Int };
log = ref "";
note (n: Int) : Int = log := !log ++ "\(n);" >> n;
keep (n: Int) = { kept = n };

let argument = keep (lazy (note 1)) in
let binding : Int | Bool = lazy (note 2) in
let record = { field = lazy (note 3) } in
let elements = [lazy (note 4); 0] in
let box : Box = lazy { size = note 5 } in
let typed = lazy @Int (note 6) in
let (_; component) = (0; lazy (note 7)) in
log := !log ++ "made;" >>
ignore (toString (argument; binding; record; elements; lazy box.size; typed; component)) >> !log
