--| Error
-- A type argument must suit the constraint of every part of a merge.
both = (/\A. \(x : A) -> { one = x }) , (/\(B * Int). \(x : B) -> { two = x });
both @Int -- <- here
