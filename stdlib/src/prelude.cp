-- The names that every module sees without importing them. Any other definition of one of these
-- names hides it.

-- An `Option` that holds a value.
type Some A = { value: A };

-- An `Option` that holds nothing.
type None = ();

-- A value that may be missing. Take one apart with `match`, or with `std.option`.
--
--     match Some 41 with | Some number => number + 1 | None => 0  --> 42
type Option A = Some A | None;

-- A `Result` that succeeded.
type Ok A = { value: A };

-- A `Result` that failed.
type Err E = { error: E };

-- A value, or the reason why there is none. Take one apart with `match`, or with `std.result`.
--
--     let outcome : Result Int String = Err "too big" in
--     match outcome with | Ok number => toString number | Err reason => reason  --> "too big"
type Result A E = Ok A | Err E;

-- The option that holds `value`.
--
--     some 1  --> { value = 1 }
some A (value: A) : Option A = { value };

-- The option that holds nothing. It fits every `Option` type.
none : Option Bot = ();

-- The result that succeeded with `value`. It fits a `Result` with any type of error.
--
--     ok 1  --> { value = 1 }
ok A (value: A) : Result A Bot = { value };

-- The result that failed for `reason`. It fits a `Result` with any type of value.
--
--     err "no such user"  --> { error = "no such user" }
err E (reason: E) : Result Bot E = { error = reason };

-- Writes text to standard output, which is buffered: by line on a terminal, and otherwise until
-- the program waits for input, writes to standard error or ends.
foreign "cp_std_print" print : String -> ();

-- Writes text and a line end to standard output.
foreign "cp_std_println" println : String -> ();

-- Ends the program with a run-time failure that gives the message and the position of this call.
pure foreign "cp_std_error" error : String -> Bot;

-- Negation.
--
--     not (1 > 2)  --> true
not (truth: Bool) : Bool = if truth then false else true;

-- The smaller of two integers.
--
--     min 3 (-2)  --> -2
min (a: Int) (b: Int) : Int = if a <= b then a else b;

-- The larger of two integers.
--
--     max 3 (-2)  --> 3
max (a: Int) (b: Int) : Int = if a >= b then a else b;

-- Whether two values of plain data are `==` in every part. Refs in them are compared by identity.
--
--     equal (1; "a") (1; "a")  --> true
pure foreign "cp_builtin_equal" equal : forall A. A -> A -> Bool;

-- -1, 0 or 1, as the first of two values of plain data is less than, equal to or greater than the
-- second. It orders doubles as `math.compare` does.
--
--     compare [1; 9] [2]  --> -1
pure foreign "cp_builtin_compare" compare : forall A. A -> A -> Int;

-- A number for a value of plain data, which is the same for equal values of one type.
--
--     hash (1; "a") == hash (2 - 1; "a")  --> true
pure foreign "cp_builtin_hash" hash : forall A. A -> Int;

-- Its argument.
--
--     identity "same"  --> "same"
identity A (value: A) : A = value;

-- Drops a value, so that a call made for its effect can stand before `>>`.
--
--     ignore (1 + 1) >> "done"  --> "done"
ignore A (_: A) : () = ();

-- Leaves its argument unevaluated until it is needed, where the code around it runs in order: as
-- an argument, a binding, a field or an element.
--
--     let pair = { first = ref 1; second = lazy (1 / 0) } in !pair.first  --> 1
lazy A (value: A) : A = value;

-- Calls `body` with each integer from `from` up to, but not including, `to`.
--
--     let sum = ref 0 in for 1 4 (\i -> sum := !sum + i) >> !sum  --> 6
for (from: Int) (to: Int) (body: Int -> ()) : () =
  if from < to then (body from >> for (from + 1) to body);

-- Calls `body` for as long as `test` gives `true` before it.
--
--     let n = ref 1 in while (\() -> !n < 100) (\() -> n := 2 * !n) >> !n  --> 128
while (test: () -> Bool) (body: () -> ()) : () = if test () then (body () >> while test body);
