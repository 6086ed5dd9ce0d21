--> (Point 1 2; Thick; Cons 1 Nil; [Nil; Cons 1 Nil]; [true; false]; 1)
-- A type and a tag may share a name, a list may name one constructor, and a variant type that is
-- not recursive is folded to fit one that is.
import shapes (Point, Thick);
import short;

corner : Point = Point 1 2;
one = shapes.Cons 1 shapes.Nil;
first (xs : shapes.List Int) = match xs with | shapes.Cons x _ => x | shapes.Nil => 0;

(corner; Thick; one; [short.Nil; one]; [short.Nil < one; one == short.Nil]; first one)
