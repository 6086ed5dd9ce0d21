--> "first choice second 2"
-- A choice is not made ahead of a trait on its left that does something.
log = ref "";

make (note : String -> Int) =
  let noisy = trait [self : { b : Int }] => if note "first" == 0 then { a = 1; c = self.b } else { a = 0; c = 0 } in
  let plus (n : Int) = trait [self : { a : Int }] => if note "second" == 0 then { b = self.a + n } else { b = 0 } in
  new noisy , (if note "choice" == 0 then plus 1 else plus 2);

let object = make (\word -> log := !log ++ word ++ " " >> 0) in
let c = object.c in
!log ++ toString c
