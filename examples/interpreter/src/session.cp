-- Answers one line at a time, and remembers definitions.

open core;
import language (Term, rules);
import std.parser (Parser, between, keepRight, keyword, symbol);

help : String =
  "EXPRESSION             evaluate it: let x = 2 in if x > 1 then \"x is \" ++ x else x * x\n"
    ++ "let NAME = EXPRESSION  define a name: let f = fun f(n) -> if n < 2 then 1 else n * f(n - 1)\n"
    ++ ":show EXPRESSION       write it with all of its parentheses\n"
    ++ ":help, :quit";

-- What to print, and the context for the next line.
type Reply = Result (String; Context) String;

private type Command = Context -> Reply;

private say (text: String) : Command = \context -> Ok (text; context);

private answer (term: Term) : Command = \context ->
  let Ok value <- term.eval context in Ok (display value; context);

private define (name: String) (term: Term) : Command = \context ->
  let Ok value <- term.eval context in Ok ("\(name) = \(display value)"; bind name value context);

private command : Parser Command =
  keepRight parser.spaces (parser.label "an expression" (parser.choice [
    parser.map (\_ -> say help) (keyword ":help");
    parser.map (\(term: Term) -> say term.show) (keepRight (keyword ":show") rules.expression);
    parser.map answer rules.expression;
    parser.map2 define (between (keyword "let") (symbol "=") rules.name) rules.expression;
  ]));

reply (line: String) (context: Context) : Reply =
  match parser.parse command line with
  | Ok run => run context
  | Err { column; message } => Err "column \(column): \(message)";
