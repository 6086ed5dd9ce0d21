-- Truth values, comparisons and choices: `if 1 < 2 && true then 3 else 4`.

open core;
import std.parser (keepRight, keyword);

type Sig<E> = { Truth: Bool -> E; Less: E -> E -> E; Equal: E -> E -> E; If: E -> E -> E -> E };

eval = trait implements Sig<Eval> => {
  (Truth truth).eval _ = Ok (Boolean truth);
  (Less left right).eval context =
    let Ok a <- evalInt left context in
    let Ok b <- evalInt right context in
    Ok (Boolean (a < b));
  (Equal left right).eval context =
    let Ok a <- left.eval context in
    let Ok b <- right.eval context in
    match a with
    | Function _ => Err "functions cannot be compared"
    | _ => Ok (Boolean (display a == display b));
  (If condition yes no).eval context =
    let Ok value <- condition.eval context in
    match value with
    | Boolean true => yes.eval context
    | Boolean false => no.eval context
    | _ => mismatch "true or false" value;
};

show = trait implements Sig<Show> => {
  (Truth truth).show = toString truth;
  (Less left right).show = infix left "<" right;
  (Equal left right).show = infix left "==" right;
  (If condition yes no).show = "(if \(condition.show) then \(yes.show) else \(no.show))";
};

syntax E (terms: Sig<E>) (rules: Rules E) : Syntax E =
  open terms in
  let after (word: String) = keepRight (keyword word) rules.expression in
  let branches (condition: E) = parser.map2 (If condition) (after "then") (after "else") in
  { noSyntax @E with
    keywords = ["true"; "false"; "if"; "then"; "else"];
    atoms = [
      parser.map (\_ -> Truth true) (keyword "true");
      parser.map (\_ -> Truth false) (keyword "false");
      parser.andThen branches (after "if");
    ];
    operators = [
      { level = 1; sign = "||"; build (a: E) (b: E) = If a (Truth true) b };
      { level = 2; sign = "&&"; build (a: E) (b: E) = If a b (Truth false) };
      { level = 3; sign = "=="; build = Equal };
      { level = 3; sign = "<"; build = Less };
      { level = 3; sign = ">"; build (a: E) (b: E) = Less b a };
    ];
  };
