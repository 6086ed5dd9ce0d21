--> { at = { x = 1; y = 3 } }
-- Each half of a field is taken from the value as it stands if it can be.
interface Placed { at : { x : Int; y : Int } };

both = fold @Placed { at = { x = 2; y = 3 } } , { at = { x = 1 } };

both : { at : { x : Int; y : Int } }
