-- The choice of features. A new one is a module, and a line in each of the two lists below.

open core;
import features.arithmetic;
import features.functions;
import features.logic;
import features.strings;
import features.variables;
import grammar;

type Term = Eval & Show;

-- The constructors of every feature, each of which builds a term with both operations.
terms =
  new (arithmetic.eval , arithmetic.show)
    , (logic.eval , logic.show)
    , (strings.eval , strings.show)
    , (functions.eval , functions.show)
    , (variables.eval , variables.show);

rules : Rules Term = grammar.rules @Term [
  arithmetic.syntax @Term terms;
  logic.syntax @Term terms;
  strings.syntax @Term terms;
  functions.syntax @Term terms;
  variables.syntax @Term terms;
];
