--> (1; 2; [3; 4]; [[2]]; 7; [1; 2]; (["a"]; 1); [{ value = 1 }]; 9)
-- A polymorphic value is instantiated wherever it is written out, and waits for other arguments.
import std.array;
import std.map;
import std.string;

same : Int -> Int = identity;
tools : { pass: Int -> Int; all: [Int -> Int] } = { pass = identity; all = [identity] };
steps : [Int -> Int] = [identity; \n -> n + 1];
applied A B (call: { f: A -> B; x: A }) : B = call.f call.x;
push A (items: [A]) (item: A) : [A] = items ++ [item];
compose A B C (f: B -> C) (g: A -> B) (x: A) : C = f (g x);
type Seen = (map.Map String Int; Int);
step ((seen; count): Seen) (word: String) : Seen = (map.set word 1 seen; count + 1);

let (seen; count) = array.foldLeft step (map.empty string.compare; 0) ["a"] in
(
  same 1;
  tools.pass ((tools.all !! 0) 2);
  array.map (\f -> f 3) steps;
  array.map (array.map (\n -> n + 1)) [[1]];
  applied { f = identity; x = 7 };
  array.foldLeft push [] [1; 2];
  (map.keys seen; count);
  array.map some [1];
  compose (\n -> n + 1) identity 8;
)
