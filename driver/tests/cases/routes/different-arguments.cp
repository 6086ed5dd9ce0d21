--> "n s "
-- Routes that give a function different arguments each run it.
log = ref "";
note (x : Int | String) = log := !log ++ (switch x case Int => "n " case String => "s ") >> (1 , true);
parts : (Int -> Int) & (String -> Bool) = note;

ignore (parts (1 , "a")) >> !log
