type Sig<E> = { Lit : Int -> E; Neg : E -> E };

values = trait implements Sig<{ value : Int }> => {
  (Lit n).value = n;
  (Neg e).value = -e.value;
};
