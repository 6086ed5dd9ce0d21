-- Names: `let x = 2 in x * x`.

open core;
import std.parser (between, keepRight, keyword, symbol);

type Sig<E> = { Variable: String -> E; Let: String -> E -> E -> E };

eval = trait implements Sig<Eval> => {
  (Variable name).eval context = context.lookUp name;
  (Let name bound body).eval context =
    let Ok value <- bound.eval context in body.eval (bind name value context);
};

show = trait implements Sig<Show> => {
  (Variable name).show = name;
  (Let name bound body).show = "(let \(name) = \(bound.show) in \(body.show))";
};

syntax E (terms: Sig<E>) (rules: Rules E) : Syntax E =
  open terms in
  let rest (name: String) =
    parser.map2 (Let name) rules.expression (keepRight (keyword "in") rules.expression)
  in
  { noSyntax @E with
    keywords = ["let"; "in"];
    atoms = [
      parser.andThen rest (between (keyword "let") (symbol "=") rules.name);
      parser.map Variable rules.name;
    ];
  };
