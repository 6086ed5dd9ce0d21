--> "[]abcde"
-- The fields of a trait stay by need however its body is put together.
log = ref "";
note (s : String) = log := !log ++ s >> 1;
use (n : Int) = if n == 1 then () else undefined;
interface Sized { size : Int };
interface Named extends Sized { name : Int };
nothing (_ : ()) = {};

only = trait => { a = 0 };
overriding = trait inherits only => { override a = note "a" };
extended = trait [self : Named] implements Named => { size = note "b"; name = self.size };
padded = trait => nothing () , { c = note "c" };
renamed = trait => { old = note "d" } [old <- d];
chosen = trait => if true then { e = note "e" } else { e = note "never" };

let object = new overriding , extended , padded , renamed , chosen in
log := !log ++ "[]" >>
use object.a >> use object.name >> use object.c >> use object.d >> use object.e >> !log
