-- Assertions, for test programs. One that does not hold ends the program with a run-time failure,
-- which shows what was expected and found and the position of the assertion. Join them with `>>` in
-- a file under `tests/` whose first line is `--| Pass`, and `cpc test` runs it.

-- Asserts that a condition holds.
--
--     test.assert (1 < 2)  --> ()
foreign "cp_std_test_assert" assert : Bool -> ();

-- `equal expected actual` asserts that two strings are equal. With `toString` it compares values of
-- any type that can be printed.
--
--     test.equal "[2; 1]" (toString (array.reverse [1; 2]))  --> ()
foreign "cp_std_test_equal" equal : String -> String -> ();

-- `equalInt expected actual` asserts that two integers are equal.
--
--     test.equalInt 4 (2 + 2)  --> ()
foreign "cp_std_test_equal_int" equalInt : Int -> Int -> ();

-- `near tolerance expected actual` asserts that two numbers differ by no more than the tolerance.
--
--     test.near 1e-9 0.3 (0.1 + 0.2)  --> ()
foreign "cp_std_test_near" near : Double -> Double -> Double -> ();

-- Fails with a message, for a branch that the test should not reach.
--
--     match int.parse "1" with | Some _ => () | None => test.fail "1 is a number"  --> ()
foreign "cp_std_test_fail" fail : String -> Bot;
