-- Functions, which may call themselves by their name: `(fun twice(x) -> 2 * x)(21)`.

open core;
import std.array;
import std.option;
import std.parser (Parser, between, keepRight, keyword, symbol);
import std.result;
import std.string;

type Sig<E> = { Fun: String -> [String] -> E -> E; Call: E -> [E] -> E };

private deepest = 100000;

private closure (name: String) (parameters: [String]) (body: Eval) (context: Context) : Value =
  Function (\depth arguments ->
    let inside = bind name (closure name parameters body context) { context with depth = depth } in
    let pass (bound: Context) (it: array.Pair String Value) = bind it.first it.second bound in
    if depth > deepest then Err "the recursion is too deep"
    else if #arguments != #parameters then
      Err "expected arguments for (\(string.join ", " parameters)), found \(#arguments)"
    else body.eval (array.foldLeft pass inside (array.zip parameters arguments)));

eval = trait implements Sig<Eval> => {
  (Fun name parameters body).eval context = Ok (closure name parameters body context);
  (Call callee arguments).eval context =
    let Ok value <- callee.eval context in
    match value with
    | Function call =>
      let Ok values <- array.map (\(it: Eval) -> it.eval context) arguments |> result.collect in
      call (context.depth + 1) values
    | _ => mismatch "a function" value;
};

show = trait implements Sig<Show> => {
  (Fun name parameters body).show = "(fun \(name)(\(string.join ", " parameters)) -> \(body.show))";
  (Call callee arguments).show =
    "\(callee.show)(\(string.join ", " (array.map (\(it: Show) -> it.show) arguments)))";
};

private listOf A (item: Parser A) : Parser [A] =
  between (symbol "(") (symbol ")") (parser.separated (symbol ",") item);

syntax E (terms: Sig<E>) (rules: Rules E) : Syntax E =
  open terms in
  let rest (name: Option String) =
    let build (parameters: [String]) (body: E) = Fun (option.withDefault "" name) parameters body in
    parser.map2 build (listOf rules.name) (keepRight (symbol "->") rules.expression)
  in
  { noSyntax @E with
    keywords = ["fun"];
    atoms = [parser.andThen rest (keepRight (keyword "fun") (parser.optional rules.name))];
    suffixes = [
      parser.map (\(arguments: [E]) (callee: E) -> Call callee arguments) (listOf rules.expression);
    ];
  };
