--> "-(1 + 2) = -3"
-- The expression problem: a new case and a new operation, with no change to the code before them.

type AddSig<E> = { Lit: Int -> E; Add: E -> E -> E };
type Eval = { eval: Int };

evalAdd = trait implements AddSig<Eval> => {
  (Lit n).eval = n;
  (Add left right).eval = left.eval + right.eval;
};

-- A new case.
type NegSig<E> = { Neg: E -> E };

evalNeg = trait implements NegSig<Eval> => { (Neg inner).eval = -inner.eval };

-- A new operation.
type Show = { show: String };

showAll = trait implements AddSig<Show> & NegSig<Show> => {
  (Lit n).show = toString n;
  (Add left right).show = "(\(left.show) + \(right.show))";
  (Neg inner).show = "-" ++ inner.show;
};

open new evalAdd , evalNeg , showAll in
let term = Neg (Add (Lit 1) (Lit 2)) in
"\(term.show) = \(term.eval)"
