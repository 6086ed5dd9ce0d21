--> [13; 7]
-- The parameters and the result of a curried method are each converted.
interface Box { content : Int };

plain = { add (a : { content : Int }) (n : Int) (b : Box) = { content = a.content + n + b.content } };
boxed : { add : Box -> Int -> { content : Int } -> Box } = plain;
addTo = boxed.add { content = 1 } 2;

[(addTo { content = 10 }).content; (addTo { content = 4 }).content]
