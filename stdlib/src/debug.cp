-- Aids for finding faults. They count as pure, so adding one does not change when anything else is
-- evaluated; in return, an optimised build may drop or move one whose result is not needed.

private foreign "cp_std_debug_write" write : String -> ();

-- Gives `value`, after writing the message and a line end to standard error. In pure code that
-- happens when the result is first needed.
--
--     debug.trace "adding" (1 + 2)  --> 3
pure trace A (message: String) (value: A) : A = write message >> value;

-- Gives `value`, after writing what `show` makes of it to standard error.
--
--     debug.inspect (\n -> "n = \(n)") 3  --> 3
inspect A (show: A -> String) (value: A) : A = trace (show value) value;

-- `check condition message value` gives `value`. If the condition is false, the program fails with
-- the message and the position of this call.
--
--     debug.check (2 > 0) "the size is positive" 2  --> 2
pure foreign "cp_std_debug_check" check : forall A. Bool -> String -> A -> A;

-- Stands for code that is yet to be written, and fails with the note and its position if it is
-- evaluated.
--
--     if true then 1 else debug.todo "negative numbers"  --> 1
pure foreign "cp_std_debug_todo" todo : String -> Bot;
