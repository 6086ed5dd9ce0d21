--> "ada 3 false"
-- Required and optional fields are read from one interface, and an absent one takes its default.
interface Options { name : String; level : Int };

describe { name : String; level = 0; loud = false } = name ++ " " ++ toString level ++ " " ++ toString loud;
options : Options = { name = "ada"; level = 3 };

describe options
