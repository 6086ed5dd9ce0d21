--> 3
-- The variable of a `fix` is the value converted to the written type.
interface Box { content : Int };

(fix it : { box : Box }. let inner = { content = 2 } in { next = it.box.content + 1 } , ({ box = inner } : { box : { content : Int } })).next
