--> "cat 3"
-- Only the interface that holds the label is unfolded.
interface Named { name : String };
interface Animal extends Named { legs : Int; sound : String };

cat = trait implements Animal => { name = "cat"; legs = 4; sound = "mew" };
injured = trait implements Animal inherits cat => { override legs = super.legs - 1 };
describe (animal : Animal) = animal.name ++ " " ++ toString animal.legs;

describe (new injured)
