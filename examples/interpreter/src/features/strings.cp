-- Strings, to which any value can be joined: `"n = " ++ 3`.

open core;
import std.char;
import std.parser (between, literal, symbol);

type Sig<E> = { Text: String -> E; Join: E -> E -> E };

private spelling (value: Value) : String =
  switch unfold @Value value as found
    case String => found
    case Top => display value;

eval = trait implements Sig<Eval> => {
  (Text text).eval _ = give text;
  (Join left right).eval context =
    using left context (\a -> using right context (\b -> give (spelling a ++ spelling b)));
};

show = trait implements Sig<Show> => {
  (Text text).show = "\"" ++ text ++ "\"";
  (Join left right).show = infix left "++" right;
};

syntax E (terms: Sig<E>) (_: Rules E) : Syntax E =
  open terms in
  let inside = parser.takeWhile (\code -> code != char.code "\"") in
  { noSyntax @E with
    atoms = [
      parser.map (\(text: String) -> Text text) (between (literal "\"") (symbol "\"") inside);
    ];
    operators = [{ level = 4; sign = "++"; build (a: E) (b: E) = Join a b }];
  };
