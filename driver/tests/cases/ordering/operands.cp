--> "a f b|h x|l r|d|o|t u|p q s|c v|k|"
-- In imperative code everything runs at once, from the left, even where its result is dropped.
log = ref "";
note A (s : String) (value : A) = log := !log ++ s >> value;
staged (a : Int) = note " f " (\(b : Int) -> a + b);
end A (_ : A) = log := !log ++ "|";
first = trait => note "p " { a = 1 };

end (staged (note "a" 1) (note "b" 2)) >>
end (note "h " (\(n : Int) -> n) (note "x" 1)) >>
end (note "l " {} , note "r" 1) >>
end (note "d" 1 : Top) >>
end (open note "o" { unused = 1 } in 0) >>
end { note "t " { n = 1 } with n = note "u" 2 } >>
end (new trait inherits first => let _q = note "q " 0 in note "s" { b = 2 }) >>
end (note "c " (ref 0) := note "v" 1) >>
end ((note "k" 1 , true) \- note "never" true) >>
!log
