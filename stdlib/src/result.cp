-- Functions on the outcomes of steps that may fail. `Result`, `Ok` and `Err` are in the prelude.
--
-- Each function but `collect` takes constant time, apart from the functions that it is given.

-- Calls `onOk` on the value, or `onErr` on the error.
--
--     result.match (\text -> text) (\failure -> failure.kind) (fs.readText "missing")
--       --> "not found"
match A E B (onOk: A -> B) (onErr: E -> B) (result: Result A E) : B =
  match result with
  | Ok value => onOk value
  | Err reason => onErr reason;

-- Whether it succeeded.
--
--     result.isOk (Ok 1)  --> true
isOk A E (result: Result A E) : Bool =
  match result with
  | Ok _ => true
  | Err _ => false;

-- Whether it failed.
--
--     result.isErr (Ok 1)  --> false
isErr A E (result: Result A E) : Bool = not (isOk result);

-- The value, or `fallback` if it failed.
--
--     result.withDefault "" (fs.readText "missing")  --> ""
withDefault A E (fallback: A) (result: Result A E) : A =
  match result with
  | Ok value => value
  | Err _ => fallback;

-- The value. On an error, the program fails with the message that `describe` makes of it.
--
--     result.expect (\failure -> failure.message) (fs.writeText "notes.txt" "")  --> ()
expect A E (describe: E -> String) (result: Result A E) : A =
  match result with
  | Ok value => value
  | Err reason => error (describe reason);

-- Changes the value, if it succeeded.
--
--     result.map (\n -> n + 1) (Ok 1)  --> { value = 2 }
strict map A B E (f: A -> B) (result: Result A E) : Result B E =
  -- The projection evaluates the value, which a name in a pattern would not.
  let (found: Ok A) <- result in Ok (f found.value);

-- Changes the error, if it failed.
--
--     result.mapError (\line -> "line \(line)") (Err 3)  --> { error = "line 3" }
strict mapError A E F (f: E -> F) (result: Result A E) : Result A F =
  let (found: Err E) <- result in Err (f found.error);

-- Goes on to a step that may fail too.
--
--     let number (text: String) = option.toResult ("bad: " ++ text) (int.parse text) in
--     result.andThen (\_ -> number "x") (number "1")  --> { error = "bad: x" }
andThen A B E (f: A -> Result B E) (result: Result A E) : Result B E =
  let Ok value <- result in f value;

-- Recovers from an error with a step that may fail too.
--
--     let recover (_: io.Error) : Result String String = Ok "default" in
--     result.orElse recover (fs.readText "missing")  --> { value = "default" }
orElse A E F (recover: E -> Result A F) (result: Result A E) : Result A F =
  let Err reason <- result in recover reason;

-- The value, if it succeeded.
--
--     result.toOption (Ok 1)  --> { value = 1 }
toOption A E (result: Result A E) : Option A =
  match result with
  | Ok value => Some value
  | Err _ => None;

-- All the values, or the first error. It takes linear time.
--
--     let number (text: String) = option.toResult text (int.parse text) in
--     [result.collect [number "1"; number "2"]; result.collect [number "x"; number "y"]]
--       --> [{ value = [1; 2] }; { error = "x" }]
strict collect A E (results: [Result A E]) : Result [A] E =
  letrec from (index: Int) (values: [A]) : Result [A] E =
    if index == #results then Ok values
    else let (found: Ok A) <- results !! index in from (index + 1) (values ++ [found.value])
  in
  from 0 [];
