--> "16 after 6 visits"
-- Each method of a converted object runs once for one call, however often it is transformed.
type Sig<E> = { Lit : Int -> E; Add : E -> E -> E };

visits = ref 0;
visit (_ : ()) = visits := !visits + 1;
shifting E = trait [self : Sig<E>] implements Sig<{ shift : Int -> E }> => {
  (Lit n).shift by = visit () >> Lit (n + by);
  (Add a b).shift by = visit () >> Add (a.shift by) (b.shift by);
};
values = trait implements Sig<{ value : Int }> => {
  (Lit n).value = n;
  (Add a b).value = a.value + b.value;
};

interface Term { shift : Int -> Term; value : Int };

open new shifting @Term , values in
let value = (((Add (Lit 1) (Lit 1)).shift 3).shift 4).value in
toString value ++ " after " ++ toString !visits ++ " visits"
