--> "[]w[]f[]d"
-- Variables, trait fields and the fields of a written `fix` stay by need in imperative code.
log = ref "";
note (s : String) (n : Int) = log := !log ++ s >> n;
mark (_ : ()) = log := !log ++ "[]";
ignoring (_ : Int) = ();
named { x : Int; y = note "d" 0 } = ();
lazy = trait [self : { v : Int; w : Int }] => { v = note "v" 1; w = note "w" 2 } , { u = note "u" 3 };

let object = new lazy [v <- z] in
let knot = fix r : { a : Int; b : Int }. { a = note "f" 1; b = note "g" r.a } in
open object in
let alias = z in
ignoring alias >> ignoring (u : Int) >> named { x = z; y = 0 } >>
let _renamed = object [u <- t] in
mark () >> ignoring (w + 0) >> mark () >> ignoring knot.a >> mark () >> named { x = 0 } >>
!log
