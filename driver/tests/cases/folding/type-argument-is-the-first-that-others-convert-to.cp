--> 2
-- Two arguments that differ by a fold under a field have a type argument in common.
interface Box { content : Int };

second A (_ : A) (b : A) = b;
plain = { box = { content = 2 } };
boxed = { box = fold @Box { content = 1 } };

(second boxed plain).box.content
