--> { kept = (1 , true); branches = 1; elements = [1; "a"]; last = 3; method = "2"; each = (4 , 3.0); joined = { a = 1; b = 1 }; other = true }
-- `implements` only hints: fields keep their types, unless branches have no greatest one.
type Sig = { kept : Int; branches : Int | String; elements : [Int | String] };
object = new trait implements Sig => {
  kept = 1 , true;
  branches = if true then 1 else "one";
  elements = [1; "a"];
};
twice = new trait implements { f : Int & Bool -> Int; f : Int -> Int } => { f n = n + 1 };
type Both = { Leaf : Int -> Trait<Top => { shown : String }>; Leaf : Bool -> Trait<Top => { flag : Bool }> };
leaves = new trait implements Both => { (Leaf n).shown = toString (n + 1); (Leaf b).flag = b && b };
overloaded : { f : (Int -> Int) & (Double -> Double) } = { f x = x + x };
split : { f : (Int -> { a : Int }) & (Int -> { b : Int }) } = { f x = { a = x; b = x } };
mixed = (\(x : Int) -> true , 24) : (Int | (Int -> Int)) & (Int -> Bool);

{
  kept = object.kept;
  branches = object.branches;
  elements = object.elements;
  last = twice.f 2;
  method = (new leaves.Leaf (1 , true)).shown;
  each = overloaded.f (2 , 1.5);
  joined = split.f 1;
  other = (mixed : Int -> Bool) 0;
}
