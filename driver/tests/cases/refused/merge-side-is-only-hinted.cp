--| Error
-- A side of a merge is not cast to the expected type, so its other parts still conflict.
both : { a : Int; b : Int } = { a = 1; c = 1 } , { b = 2; c = 2 }; -- <- here
