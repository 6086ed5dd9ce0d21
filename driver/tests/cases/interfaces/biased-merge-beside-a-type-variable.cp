--> 3
-- A variable that is disjoint from an interface need not be from its unfolding.
interface Box { content : Int };

boxed (R * Box) (rest : R) (box : Box) = box +, rest;

let it = boxed { size = 2 } { content = 1 } in it.size + it.content
