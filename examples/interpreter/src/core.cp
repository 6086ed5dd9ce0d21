-- What the features share: values, the two operations on terms, and the form of a feature's syntax.

import std.parser (Parser);
import std.result;

-- A function is given the depth of its call, so that endless recursion is an error and not the end
-- of the session.
type Value = fix V. Int | Bool | String | { call: Int -> [V] -> Result V String };
type Outcome = Result Value String;
type Function = { call: Int -> [Value] -> Outcome };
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

empty : Context = { lookUp (name: String) = err ("`" ++ name ++ "` is not defined"); depth = 0 };

bind (name: String) (value: Value) (context: Context) : Context = { context with
  lookUp = \(wanted: String) -> if wanted == name then ok value else context.lookUp wanted;
};

give (plain: Int | Bool | String | Function) : Outcome = ok (fold @Value plain);

display (value: Value) : String =
  switch unfold @Value value as found
    case Int => toString found
    case Bool => toString found
    case String => "\"" ++ found ++ "\""
    case Function => "<function>";

mismatch (wanted: String) (value: Value) : Outcome =
  err ("expected " ++ wanted ++ ", found " ++ display value);

-- Evaluates a term, and goes on if it has a value.
using (term: Eval) (context: Context) (next: Value -> Outcome) : Outcome =
  result.andThen next (term.eval context);

usingInt (term: Eval) (context: Context) (next: Int -> Outcome) : Outcome =
  using term context (\value ->
    switch unfold @Value value as found
      case Int => next found
      case Top => mismatch "a number" value);

infix (left: Show) (sign: String) (right: Show) : String =
  "(" ++ left.show ++ " " ++ sign ++ " " ++ right.show ++ ")";
