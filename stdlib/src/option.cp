-- Functions on values that may be missing. `Option`, `Some` and `None` are in the prelude.
--
-- Each function takes constant time, apart from the functions that it is given.

-- Calls `onSome` on the value if there is one, and `onNone` if not.
--
--     option.match (\(n: Int) -> n * 2) (\_ -> 0) (Some 21)  --> 42
match A B (onSome: A -> B) (onNone: () -> B) (option: Option A) : B =
  match option with
  | Some value => onSome value
  | None => onNone ();

-- Whether there is a value.
--
--     option.isSome (Some 1)  --> true
isSome A (option: Option A) : Bool =
  match option with
  | Some _ => true
  | None => false;

-- Whether the value is missing.
--
--     option.isNone (int.parse "one")  --> true
isNone A (option: Option A) : Bool = not (isSome option);

-- The value, or `fallback` if it is missing.
--
--     option.withDefault 0 (int.parse "12")  --> 12
--     option.withDefault 0 (int.parse "twelve")  --> 0
withDefault A (fallback: A) (option: Option A) : A =
  match option with
  | Some value => value
  | None => fallback;

-- The value. If it is missing, the program fails with `message`.
--
--     option.expect "a literal is a number" (int.parse "7")  --> 7
expect A (message: String) (option: Option A) : A =
  match option with
  | Some value => value
  | None => error message;

-- Changes the value, if there is one.
--
--     option.map (\n -> n + 1) (Some 1)  --> { value = 2 }
strict map A B (f: A -> B) (option: Option A) : Option B =
  -- The projection evaluates the value, which a name in a pattern would not.
  let (found: Some A) <- option in Some (f found.value);

-- Goes on to a step that may give nothing.
--
--     option.andThen int.parse (array.first ["12"; "x"])  --> { value = 12 }
andThen A B (f: A -> Option B) (option: Option A) : Option B = let Some value <- option in f value;

-- The option if it has a value, and otherwise what `alternative` gives.
--
--     option.orElse (\_ -> Some 0) (int.parse "x")  --> { value = 0 }
orElse A (alternative: () -> Option A) (option: Option A) : Option A =
  if isSome option then option else alternative ();

-- Drops a value that `keep` rejects.
--
--     option.filter (\n -> n > 0) (Some (-1))  --> ()
filter A (keep: A -> Bool) (option: Option A) : Option A =
  match option with
  | Some value if keep value => option
  | _ => None;

-- An array of the value, or an empty one.
--
--     option.toArray (Some 1)  --> [1]
toArray A (option: Option A) : [A] =
  match option with
  | Some value => [value]
  | None => [];

-- A result that fails for `reason` if the value is missing.
--
--     option.toResult "not a number" (int.parse "x")  --> { error = "not a number" }
toResult A E (reason: E) (option: Option A) : Result A E =
  match option with
  | Some value => Ok value
  | None => Err reason;
