--| Error
-- Of several types for one label, only the last is the hint.
both : { f : Int -> Int; f : Bool -> Bool } = { f x = x }; -- <- here
