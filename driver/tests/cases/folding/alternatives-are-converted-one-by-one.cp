--> ["box 1"; "box 2"; "3"]
-- Each alternative of a union is folded only if it has to be.
interface Box { content : Int };

describe (v : Int | Box) = switch v as x case Box => "box " ++ toString x.content case Int => toString x;
widen (v : { content : Int } | Box | Int) = describe v;

[widen { content = 1 }; widen (fold @Box { content = 2 }); widen 3]
