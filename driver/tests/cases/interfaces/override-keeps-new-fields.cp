--> "fancy fancy 3"
-- A trait that overrides inside an interface and adds a field keeps that field.
interface Shape { area : Int; name : String };

square = trait implements Shape => { area = 4; name = "square" };
fancy = trait implements Shape inherits square => { override name = "fancy"; frills = 3 };
describe (shape : Shape) = shape.name;

let it = new fancy in it.name ++ " " ++ describe it ++ " " ++ toString it.frills
