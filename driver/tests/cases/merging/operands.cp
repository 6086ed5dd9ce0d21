--> { dropped = 1; mixed = 3; skipped = 2; top = 4; array = [2; 2]; bottom = 1; narrowed = { a = 1 }; update = (5 , true); unfolded = (1 , true) }
-- A side of type Top is dropped, top-like parts are skipped, and operators find their parts.
loop (n : Int) : Top = loop n;
both = (trait => { a = 1 }) , {} , (trait => { b = 2 }) , 3;
padded = (\(n : Int) -> n + 1) , { pad = {} };
interface Left { x : Int };
interface Right { x : Bool };

{
  dropped = loop 0 , 1;
  mixed = (both : Int);
  skipped = padded 1;
  top = (1 : Int -> Top) 2 , 4;
  array = [#("s" , [1; 2]); (true , [1; 2]) !! (1 , "i")];
  bottom = if true then 1 else #undefined;
  narrowed = ([{ a = 1; b = 2 }] ++ [{ a = 3 }]) !! 0;
  update = { { n = 1 , true } with n = 5 }.n : Int & Bool;
  unfolded = (({ x = 1 } : Left) , ({ x = true } : Right)).x;
}
