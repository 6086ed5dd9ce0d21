--| Error
-- The body of a `fix` must have a subtype of the written type.
fix point : { x : Int; y : Int }. { x = point.y } -- <- here
