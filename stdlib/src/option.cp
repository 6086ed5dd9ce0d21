-- Functions on values that may be missing. `Option`, `some` and `none` are in the prelude.
--
-- Each function takes constant time, apart from the functions that it is given.

-- Calls `onSome` on the value if there is one, and `onNone` if not.
--
--     option.match (\(n: Int) -> n * 2) (\_ -> 0) (some 21)  --> 42
match A B (onSome: A -> B) (onNone: () -> B) (option: Option A) : B =
  switch option as found
    case Some A => onSome found.value
    case None => onNone ();

-- Whether there is a value.
--
--     option.isSome (some 1)  --> true
isSome A (option: Option A) : Bool =
  switch option
    case Some A => true
    case None => false;

-- Whether the value is missing.
--
--     option.isNone (int.parse "one")  --> true
isNone A (option: Option A) : Bool = not (isSome @A option);

-- The value, or `fallback` if it is missing.
--
--     option.withDefault 0 (int.parse "12")  --> 12
--     option.withDefault 0 (int.parse "twelve")  --> 0
withDefault A (fallback: A) (option: Option A) : A =
  switch option as found
    case Some A => found.value
    case None => fallback;

-- The value. If it is missing, the program fails with `message`.
--
--     option.expect "a literal is a number" (int.parse "7")  --> 7
expect A (message: String) (option: Option A) : A =
  switch option as found
    case Some A => found.value
    case None => error message;

-- Changes the value, if there is one.
--
--     option.map (\n -> n + 1) (some 1)  --> { value = 2 }
pure map A B (f: A -> B) (option: Option A) : Option B =
  () >>
  switch option as found
    case Some A => some @B (f found.value)
    case None => ();

-- Goes on to a step that may give nothing.
--
--     option.andThen int.parse (array.first ["12"; "x"])  --> { value = 12 }
andThen A B (f: A -> Option B) (option: Option A) : Option B =
  switch option as found
    case Some A => f found.value
    case None => ();

-- The option if it has a value, and otherwise what `alternative` gives.
--
--     option.orElse (\_ -> some 0) (int.parse "x")  --> { value = 0 }
orElse A (alternative: () -> Option A) (option: Option A) : Option A =
  if isSome @A option then option else alternative ();

-- Drops a value that `keep` rejects.
--
--     option.filter (\n -> n > 0) (some (-1))  --> ()
filter A (keep: A -> Bool) (option: Option A) : Option A =
  switch option as found
    case Some A => (if keep found.value then option else ())
    case None => ();

-- An array of the value, or an empty one.
--
--     option.toArray (some 1)  --> [1]
toArray A (option: Option A) : [A] =
  switch option as found
    case Some A => [found.value]
    case None => [];

-- A result that fails for `reason` if the value is missing.
--
--     option.toResult "not a number" (int.parse "x")  --> { error = "not a number" }
toResult A E (reason: E) (option: Option A) : Result A E =
  switch option as found
    case Some A => { value = found.value }
    case None => { error = reason };
