--| Error
-- A projection unfolds a recursive type once, and no further.
f (v : fix A. fix B. { n : Int }) = v.n; -- <- here
