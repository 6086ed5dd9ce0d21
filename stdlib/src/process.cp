-- The running program: its arguments, its environment and its end. Text that is not UTF-8 arrives
-- with U+FFFD in it.

private pure foreign "cp_std_process_arguments" commandLine : Int -> [String];
private pure foreign "cp_std_process_environment" lookUp : String -> [String];

-- The arguments that follow the program's name on the command line.
--
--     process.arguments  --> []
arguments : [String] = commandLine 1;

-- The name or path that the program was started by.
--
--     string.isEmpty process.program  --> false
program : String = let all = commandLine 0 in if #all == 0 then "" else all !! 0;

-- The value of an environment variable, if it is set.
--
--     process.environment "NO_SUCH_VARIABLE"  --> ()
environment (name: String) : Option String =
  let found = lookUp name in if #found == 0 then () else some @String (found !! 0);

-- Flushes the output, closes what is open and ends the program with a status from 0 to 255, where 0
-- means success.
foreign "cp_std_process_exit" exit : Int -> Bot;
