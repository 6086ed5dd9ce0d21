--> "1 a"
-- A converted merge calls once each function whose result it needs, and no other.
interface Box { content : Int };
interface Pair { left : Int; right : Int };

log = ref "";
needed (v : { content : Int }) = log := !log ++ "a" >> { left = v.content; right = 0 };
spare (v : { content : Int }) = log := !log ++ "b" >> { other = v.content };
converted : Box -> Pair = needed , spare;

let pair = converted { content = 1 } in toString (pair.left + pair.right) ++ " " ++ !log
