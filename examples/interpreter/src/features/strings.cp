-- Strings, to which any value can be joined: `"n = " ++ 3`.

open core;
import std.char;
import std.parser (between, literal, symbol);

type Sig<E> = { Text: String -> E; Join: E -> E -> E };

private spelling (value: Value) : String =
  match value with
  | Characters text => text
  | _ => display value;

eval = trait implements Sig<Eval> => {
  (Text text).eval _ = Ok (Characters text);
  (Join left right).eval context =
    let Ok a <- left.eval context in
    let Ok b <- right.eval context in
    Ok (Characters (spelling a ++ spelling b));
};

show = trait implements Sig<Show> => {
  (Text text).show = "\"\(text)\"";
  (Join left right).show = infix left "++" right;
};

syntax E (terms: Sig<E>) (_: Rules E) : Syntax E =
  open terms in
  let inside = parser.takeWhile (\code -> code != char.code "\"") in
  { noSyntax @E with
    atoms = [
      parser.map Text (between (literal "\"") (symbol "\"") inside);
    ];
    operators = [{ level = 4; sign = "++"; build = Join }];
  };
