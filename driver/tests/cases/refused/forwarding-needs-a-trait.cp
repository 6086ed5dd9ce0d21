--| Error
-- `^` takes a trait, and not the function that it converts to.
(\(self : Top) -> { a = 1 }) ^ {} -- <- here
