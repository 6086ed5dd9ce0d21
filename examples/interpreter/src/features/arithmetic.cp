-- Integers: `1 + 2 * -3`.

open core;
import std.int;
import std.parser (keepRight, symbol, token);

type Sig<E> = {
  Number: Int -> E;
  Add: E -> E -> E;
  Subtract: E -> E -> E;
  Multiply: E -> E -> E;
  Divide: E -> E -> E;
};

private checked (outcome: Option Int) : Outcome =
  match outcome with
  | Some number => Ok (Integer number)
  | None => Err "the number is too large";

private divide (a: Int) (b: Int) : Outcome =
  if b == 0 then Err "division by zero"
  else if b == -1 then checked (int.checkedSubtract 0 a)
  else Ok (Integer (a / b));

private onBoth (f: Int -> Int -> Outcome) (left: Eval) (right: Eval) (context: Context) : Outcome =
  let Ok a <- evalInt left context in
  let Ok b <- evalInt right context in
  f a b;

eval = trait implements Sig<Eval> => {
  (Number n).eval _ = Ok (Integer n);
  (Add left right).eval context = onBoth (\a b -> checked (int.checkedAdd a b)) left right context;
  (Subtract left right).eval context =
    onBoth (\a b -> checked (int.checkedSubtract a b)) left right context;
  (Multiply left right).eval context =
    onBoth (\a b -> checked (int.checkedMultiply a b)) left right context;
  (Divide left right).eval context = onBoth divide left right context;
};

show = trait implements Sig<Show> => {
  (Number n).show = toString n;
  (Add left right).show = infix left "+" right;
  (Subtract left right).show = infix left "-" right;
  (Multiply left right).show = infix left "*" right;
  (Divide left right).show = infix left "/" right;
};

syntax E (terms: Sig<E>) (rules: Rules E) : Syntax E =
  open terms in
  { noSyntax @E with
    atoms = [
      parser.map Number (token parser.natural);
      parser.map (\(term: E) -> Subtract (Number 0) term) (keepRight (symbol "-") rules.operand);
    ];
    operators = [
      { level = 4; sign = "+"; build = Add };
      { level = 4; sign = "-"; build = Subtract };
      { level = 5; sign = "*"; build = Multiply };
      { level = 5; sign = "/"; build = Divide };
    ];
  };
