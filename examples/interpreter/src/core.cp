-- What the features share: values, the two operations on terms, and the form of a feature's syntax.

import std.parser (Parser);

-- A function is given the depth of its call, so that endless recursion is an error and not the end
-- of the session.
type Value =
  | Integer Int
  | Boolean Bool
  | Characters String
  | Function (Int -> [Value] -> Outcome);
type Outcome = Result Value String;
type Context = { lookUp: String -> Outcome; depth: Int };

-- The operation that runs a term.
type Eval = { eval: Context -> Outcome };

-- The operation that writes a term with all of its parentheses.
type Show = { show: String };

-- An operator that groups from the left. A higher level binds tighter.
type Operator E = { level: Int; sign: String; build: E -> E -> E };

-- What a feature adds to the grammar. Its `keywords` cannot be names.
type Syntax E = {
  keywords: [String];
  atoms: [Parser E];
  suffixes: [Parser (E -> E)];
  operators: [Operator E];
};

-- The rules of the whole grammar, which a feature's own may use.
type Rules E = { expression: Parser E; operand: Parser E; name: Parser String };

noSyntax E : Syntax E = { keywords = []; atoms = []; suffixes = []; operators = [] };

empty : Context = { lookUp (name: String) = Err "`\(name)` is not defined"; depth = 0 };

bind (name: String) (value: Value) (context: Context) : Context = { context with
  lookUp = \(wanted: String) -> if wanted == name then Ok value else context.lookUp wanted;
};

display (value: Value) : String =
  match value with
  | Integer number => toString number
  | Boolean truth => toString truth
  | Characters text => "\"\(text)\""
  | Function _ => "<function>";

mismatch (wanted: String) (value: Value) : Result Bot String =
  Err "expected \(wanted), found \(display value)";

-- Evaluates a term that must be a number.
evalInt (term: Eval) (context: Context) : Result Int String =
  let Ok value <- term.eval context in
  match value with
  | Integer number => Ok number
  | _ => mismatch "a number" value;

infix (left: Show) (sign: String) (right: Show) : String = "(\(left.show) \(sign) \(right.show))";
