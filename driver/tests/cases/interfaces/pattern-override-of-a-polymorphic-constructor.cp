--> "new 1"
-- A pattern replaces one method of a constructor that takes a type and gives an interface.
interface Cell A { content : A; shown : String };

old = trait => { Make = /\A. \(x : A) -> trait implements Cell A => { content = x; shown = "old" } };
patch = { Make = /\A. \(_ : A) -> trait => { shown = "new" } };
show (cell : Cell Int) = cell.shown ++ " " ++ toString cell.content;

open new old ,+ (trait => patch) in show (Make 1)
