--> [3; 10; 3]
-- A local name hides a qualifier, and a type that is declared lower down serves a later signature.
import names;

early (n : Int) : Int = (belated { n = n }).n;
type Box = { n : Int };
belated (box : Box) : Box = box;

[names.three; let names = { three = 10 } in names.three; early 3]
