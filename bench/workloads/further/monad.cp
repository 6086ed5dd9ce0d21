--> 58333749
-- Numbers the leaves of trees in a state monad made of closures and records.

type State S A = S -> { value : A; state : S };

unit S A (value : A) : State S A = \state -> { value = value; state = state };
bind S A B (m : State S A) (f : A -> State S B) : State S B = \state -> let it = m state in f it.value it.state;

fresh : State Int Int = \n -> { value = n; state = n + 1 };

label (depth : Int) : State Int Int =
  if depth == 0 then bind @Int @Int @Int fresh (\n -> unit @Int @Int (n % 7))
  else bind @Int @Int @Int (label (depth - 1)) (\a -> bind @Int @Int @Int (label (depth - 1)) (\b -> unit @Int @Int ((a * 3 + b) % 1000003)));

total (round : Int) : Int = if round == 0 then 0 else (label 16 round).value + total (round - 1);

total 200
