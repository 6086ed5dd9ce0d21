--> ["fancy 4"; "square 4"]
-- The biased merges of traits look through the interfaces of their outputs.
interface Shape { area : Int; name : String };

square = trait implements Shape => { area = 4; name = "square" };
fancy = trait => { name = "fancy" };
describe (shape : Shape) = shape.name ++ " " ++ toString shape.area;

[describe (new square ,+ fancy); describe (new square +, fancy)]
