--> "Rex 30 4"
-- The loser is unfolded for the fields that lie inside the winner.
interface Person { name : String; age : Int };
interface Pet { name : String; legs : Int };

person : Person = { name = "Ada"; age = 30 };
pet : Pet = { name = "Rex"; legs = 4 };

let both = person ,+ pet in both.name ++ " " ++ toString both.age ++ " " ++ toString (both : Pet).legs
