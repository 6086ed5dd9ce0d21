--> "[2.0; 4e+300; 6.0; 2.0] 3 6.0 [2.0; 4e+300]"
-- Reading and writing unboxes the elements, and every other use boxes them again.
import std.buffer (Buffer);

double (b : Buffer Double) : () = for 0 (buffer.length b) (\i -> buffer.set i (2.0 * buffer.at i b) b);
halve (b : Buffer Double) : () = for 0 (buffer.length b) (\i -> buffer.set i (buffer.at i b / 2.0) b);
churn (b : Buffer Double) : () = for 0 200 (\_ -> double b >> halve b);

let b = buffer.fromArray [1.0; 2.0e300; 3.0] in
churn b >> buffer.push 1.0 b >> churn b >> double b >>
let whole = toString (buffer.toArray b) in
churn b >> buffer.truncate 3 b >> churn b >>
let length = buffer.length b in
let last = switch buffer.pop b as it case Some Double => it.value case None => 0.0 in
whole ++ " " ++ toString length ++ " " ++ toString last ++ " " ++ toString (buffer.toArray b)
