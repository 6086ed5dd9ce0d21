--> [1; 9; 5; 2]
-- `with` replaces one part of a field of an interface type, inside another interface.
interface Point { x : Int; y : Int };
interface Segment { from : Point; to : Point };

segment : Segment = { from = { x = 1; y = 2 }; to = { x = 3; y = 4 } };
moved : Segment = { segment with from = { y = 9 }; to = { x = 5; y = 6 } };

[moved.from.x; moved.from.y; moved.to.x; segment.from.y]
