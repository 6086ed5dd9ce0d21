--> ["ab"; "ab"; "ab"; "a"; "ab"; "ab"; "a"; "aa"]
-- Functions into `Top` are kept through fields, type variables, interfaces, unions and traits.
log = ref "";
logged (action : () -> Top) : String = log := "" >> ignore (action ()) >> !log;
say (text : String) : Int -> Top = \n -> log := !log ++ text;
sayA () : Int -> Top = \n -> log := !log ++ "a";

both A (B * A) (a : A) (b : B) = a , b;
same A B (x : A & B) : A & B = x;
interface Sink { put : Int -> Top };
interface Counter { put : Int -> Int };
sink (text : String) : Sink = { put = say text };
counter : Counter = { put (n : Int) = log := !log ++ "b" >> n };
either : (Int -> Int) | String = \(n : Int) -> log := !log ++ "a" >> n;
part (text : String) = trait => { put = say text };

[
  logged (\() -> ({ put = say "a" } , { put = say "b" }).put 1);
  logged (\() -> both @(Int -> Top) @(Int -> Top) (say "a") (say "b") 1);
  logged (\() -> (sink "a" , counter : Sink).put 1);
  logged (\() -> (either : Int -> Top) 1);
  logged (\() -> (new part "a" , part "b").put 1);
  logged (\() -> (sink "a" , sink "b").put 1);
  logged (\() -> same @(Int -> Top) @(Int -> Top) (say "a") 1);
  logged (\() -> (sayA () , sayA ()) 1);
]
