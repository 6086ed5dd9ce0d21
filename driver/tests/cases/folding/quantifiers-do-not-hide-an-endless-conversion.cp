--| Error
-- A pair of types that comes up again with another variable is refused too.
type Even = fix S. forall A. { a : A; next : forall B. { b : A; next : S } };
type Odd = forall A. { a : A; next : fix S. forall B. { b : A; next : forall C. { a : C; next : S } } };

shift (v : Even) = v : Odd; -- <- here
0
