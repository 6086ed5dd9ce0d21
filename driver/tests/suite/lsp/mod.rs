//! `cpc lsp`, driven by the protocol and by a real editor.

mod client;
mod completion;
mod editors;
mod navigation;
mod protocol;
mod session;
mod variants;

const MANIFEST: (&str, &str) = ("cp.toml", "[package]\nname = \"p\"\nversion = \"0.1.0\"\n");

const SIGNATURE: (&str, &str) = (
    "src/sig.cp",
    "-- The language.

-- Its constructors.
type ExpSig<E> = { Lit: Int -> E; Add: E -> E -> E };
type Eval = {
  -- The value.
  eval: Int;
};
-- Twice a number.
double (n: Int) = n + n;
private hidden = 1;
evaluator = trait implements ExpSig<Eval> => {
  (Lit n).eval = n * hidden;
  (Add l r).eval = l.eval + r.eval;
};
",
);

const MAIN: (&str, &str) = (
    "src/main.cp",
    "open sig;
type Print = { print: String };
printer = trait implements ExpSig<Print> => {
  (Lit n).print = toString n;
  (Add l r).print = l.print ++ \"+\" ++ r.print;
};
sample E = trait [self: ExpSig<E>] => { tree = Add (Lit 1) (Lit 2) };
unrelated = { eval = \"text\" };
language = new sample @(Eval & Print) , evaluator , printer;
let é = \"🙂\" in let result = double language.tree.eval in é ++ toString result
",
);

/// A package, with the file to edit first.
const PACKAGE: &[(&str, &str)] = &[MAIN, SIGNATURE, MANIFEST];
