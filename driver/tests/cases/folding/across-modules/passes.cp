open syntax;

interface Term { inverse : Term; value : Int };

inverting E = trait [self : Sig<E>] implements Sig<E => { inverse : E }> => {
  (Lit n).inverse = Neg (Lit n);
  (Neg e).inverse = e;
};
