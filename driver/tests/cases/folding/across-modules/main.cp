--> [-5; 5; -5]
-- The signature, the pass with its interface, and their composition are in three modules.
open passes;

valueOf (term : Term) = term.value;

open new inverting @Term , values in
[valueOf (Lit 5).inverse; valueOf (Lit 5); (Lit 5).inverse.inverse.inverse.value]
