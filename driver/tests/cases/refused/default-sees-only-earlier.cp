--| Error
-- A default sees the parameters before it, and not those after.
span { to = from + 1; from : Int } = to; -- <- here
