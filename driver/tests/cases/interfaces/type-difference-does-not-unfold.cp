--> [1; 1]
-- `\\` and `\-` work on types, not on labels, and leave an interface whole.
interface Box { content : Int };

box : Box = { content = 1 };

[(box \\ { content : Int }).content; (box \- { content = 2 }).content]
