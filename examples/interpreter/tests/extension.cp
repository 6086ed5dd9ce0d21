--> { value = { size = 4; shown = "|(2 - 9)|"; outcome = { value = "7" } } }
-- Adds a feature and an operation to arithmetic, from outside and without changing it.
open core;
import features.arithmetic;
import grammar;
import std.int;
import std.parser (between, symbol);
import std.result;

type AbsoluteSig<E> = { Absolute: E -> E };

absolute = trait implements AbsoluteSig<Eval & Show> => {
  (Absolute inner).eval context = let Ok n <- evalInt inner context in Ok (Integer (int.abs n));
  (Absolute inner).show = "|\(inner.show)|";
};

syntax E (terms: AbsoluteSig<E>) (rules: Rules E) : Syntax E =
  let bars = between (symbol "|") (symbol "|") rules.expression in
  { noSyntax @E with atoms = [parser.map (\(inner: E) -> new terms.Absolute inner) bars] };

type Size = { size: Int };

size = trait implements arithmetic.Sig<Size> & AbsoluteSig<Size> => {
  (Number _).size = 1;
  (Add a b).size = 1 + a.size + b.size;
  (Subtract a b).size = 1 + a.size + b.size;
  (Multiply a b).size = 1 + a.size + b.size;
  (Divide a b).size = 1 + a.size + b.size;
  (Absolute inner).size = 1 + inner.size;
};

type Term = Eval & Show & Size;

terms = new arithmetic.eval , arithmetic.show , absolute , size;
rules = grammar.rules @Term [arithmetic.syntax @Term terms; syntax @Term terms];

result.map
  (\(term: Term) -> {
    size = term.size;
    shown = term.show;
    outcome = result.map display (term.eval empty);
  })
  (parser.parse rules.expression "|2 - 9|")
