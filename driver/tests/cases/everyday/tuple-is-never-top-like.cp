--| Error
-- Not even a tuple of `Top`s takes any value.
pair : (Top; Top) = 1; -- <- here
pair
