--> 6000006
-- Casts that split, join, fold or move alternatives compose too. It is long on purpose.
type Reader = { read : Int -> { text : String } };
type Sized = { read : Int -> { size : Int } };
type Both = { read : Int -> { text : String; size : Int } };
interface Box { content : Int };
type Wide = { f : Int -> { a : Int } | { a : Int; b : Int } };
type Narrow = { f : Int -> { a : Int; b : Int } | { a : Int } };

turns = 1000000;
cycle A (step : A -> A) (start : A) : A =
  letrec go (n : Int) (x : A) : A = () >> if n == 0 then x else let y = step x in go (n - 1) y in go turns start;
uses (use : () -> Int) : Int =
  letrec go (n : Int) (sum : Int) : Int = () >> if n == 0 then sum else go (n - 1) (sum + use ()) in go (turns + 1) 0;

makeRead (k : Int) : Int -> { text : String; size : Int } = if k == 0 then makeRead 1 else \n -> { text = "a"; size = 1 };
split (source : Both) : Reader & Sized = source;
rejoin (source : Reader & Sized) : Both = source;
apart (f : Int -> Int & String) : (Int -> Int) & (Int -> String) = f;
together (f : (Int -> Int) & (Int -> String)) : Int -> Int & String = f;
boxed (fs : [Int -> { content : Int }]) : [Int -> Box] = fs;
unboxed (fs : [Int -> Box]) : [Int -> { content : Int }] = fs;
narrow (x : Wide) : Narrow = x;
wide (x : Narrow) : Wide = x;
drop R (f : Int -> R & { id : Int }) : Int -> R = f;
unevaluated : Both = { read = makeRead 0 };
one (n : Int) = 1 , "s";
box (n : Int) = { content = 1 };
passed (n : Int) (x : Both) : Both = () >> if n == 0 then x else passed (n - 1) (x : Reader & Sized);

let a = cycle @Both (\x -> rejoin (split x)) unevaluated in
let b = cycle @(Int -> Int & String) (\f -> together (apart f)) one in
let c = cycle @[Int -> { content : Int }] (\fs -> unboxed (boxed fs)) [box; box; box; box; box; box; box; box; box; box] in
let d = cycle @Wide (\x -> wide (narrow x)) { f (n : Int) = { a = 1; b = 2 } } in
let e = cycle @(Int -> { id : Int; a : Int }) (\f -> drop @{ id : Int; a : Int } f) (\n -> { id = 1; a = 1 }) in
let g = passed turns unevaluated in
uses (\() -> (a.read 0).size + b 0 + ((c !! 9) 0).content + (switch d.f 0 as r case { a : Int } => r.a) + (e 0).a + (g.read 0).size)
