-- Functions on the outcomes of steps that may fail. `Result`, `ok` and `err` are in the prelude.
--
-- Each function but `collect` takes constant time, apart from the functions that it is given.

-- Calls `onOk` on the value, or `onErr` on the error.
--
--     result.match (\text -> text) (\failure -> failure.kind) (fs.readText "missing")
--       --> "not found"
match A E B (onOk: A -> B) (onErr: E -> B) (result: Result A E) : B =
  switch result as outcome
    case Ok A => onOk outcome.value
    case Err E => onErr outcome.error;

-- Whether it succeeded.
--
--     result.isOk (ok 1)  --> true
isOk A E (result: Result A E) : Bool =
  switch result
    case Ok A => true
    case Err E => false;

-- Whether it failed.
--
--     result.isErr (ok 1)  --> false
isErr A E (result: Result A E) : Bool = not (isOk @A @E result);

-- The value, or `fallback` if it failed.
--
--     result.withDefault "" (fs.readText "missing")  --> ""
withDefault A E (fallback: A) (result: Result A E) : A =
  switch result as outcome
    case Ok A => outcome.value
    case Err E => fallback;

-- The value. On an error, the program fails with the message that `describe` makes of it.
--
--     result.expect (\failure -> failure.message) (fs.writeText "notes.txt" "")  --> ()
expect A E (describe: E -> String) (result: Result A E) : A =
  switch result as outcome
    case Ok A => outcome.value
    case Err E => error (describe outcome.error);

-- Changes the value, if it succeeded.
--
--     result.map (\n -> n + 1) (ok 1)  --> { value = 2 }
pure map A B E (f: A -> B) (result: Result A E) : Result B E =
  () >>
  switch result as outcome
    case Ok A => { value = f outcome.value }
    case Err E => outcome;

-- Changes the error, if it failed.
--
--     result.mapError (\line -> "line " ++ toString line) (err 3)  --> { error = "line 3" }
pure mapError A E F (f: E -> F) (result: Result A E) : Result A F =
  () >>
  switch result as outcome
    case Ok A => outcome
    case Err E => { error = f outcome.error };

-- Goes on to a step that may fail too.
--
--     let number (text: String) = option.toResult ("bad: " ++ text) (int.parse text) in
--     result.andThen (\_ -> number "x") (number "1")  --> { error = "bad: x" }
andThen A B E (f: A -> Result B E) (result: Result A E) : Result B E =
  switch result as outcome
    case Ok A => f outcome.value
    case Err E => outcome;

-- Recovers from an error with a step that may fail too.
--
--     let recover (_: io.Error) : Result String String = ok "default" in
--     result.orElse recover (fs.readText "missing")  --> { value = "default" }
orElse A E F (recover: E -> Result A F) (result: Result A E) : Result A F =
  switch result as outcome
    case Ok A => outcome
    case Err E => recover outcome.error;

-- The value, if it succeeded.
--
--     result.toOption (ok 1)  --> { value = 1 }
toOption A E (result: Result A E) : Option A =
  switch result as outcome
    case Ok A => outcome
    case Err E => ();

-- All the values, or the first error. It takes linear time.
--
--     let number (text: String) = option.toResult text (int.parse text) in
--     [result.collect [number "1"; number "2"]; result.collect [number "x"; number "y"]]
--       --> [{ value = [1; 2] }; { error = "x" }]
pure collect A E (results: [Result A E]) : Result [A] E =
  letrec from (index: Int) (values: [A]) : Result [A] E =
    if index == #results then { value = values }
    else
      switch results !! index as outcome
        case Ok A => from (index + 1) (values ++ [outcome.value])
        case Err E => outcome
  in
  () >> from 0 [];
