--> (["2"; "3"]; [2; 3]; [1])
-- A constructor that lacks arguments still calls all of its merged parts, and may be polymorphic.
import std.array;

values = trait => { (Add (a: Int) (b: Int)).value = a + b };
texts = trait => { (Add (a: Int) (b: Int)).text = toString (a + b) };
boxes = trait => { Box = /\A. \(content: A) -> trait => { content } };

open new values , texts , boxes in
let sums = array.map (Add 1) [1; 2] in
(
  array.map (\e -> e.text) sums;
  array.map (\e -> e.value) sums;
  array.map (\box -> box.content) (array.map Box [1]);
)
