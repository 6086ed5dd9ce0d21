--> ["2"; "4"; "b"]
-- An interface with a parameter, and one with a polymorphic method, are folded at any depth.
interface Stream A { head : A; tail : Stream A };
interface Box A { content : A };
interface Wrapper { wrap : forall A. A -> Box A };

from (n : Int) : Stream Int = { head = n; tail = from (n + 2) };
mapped A B (f : A -> B) (s : { head : A; tail : Stream A }) : Stream B =
  { head = f s.head; tail = mapped f s.tail };
parts = { wrap = /\A. \(x : A) -> { content = x } };
wrapper : Wrapper = parts;

let texts = mapped (\n -> toString n) (from 2) in [texts.head; texts.tail.head; (wrapper.wrap "b").content]
