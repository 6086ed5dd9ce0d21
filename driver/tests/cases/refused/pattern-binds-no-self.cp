--| Error
-- Without `[self]@`, `self` in a pattern is the family.
type Sig<E> = { Num : Int -> E };
family = trait implements Sig<{ a : Int; b : Int }> => {
  (Num n).a = n;
  (Num n).b = self.a; -- <- here
};
