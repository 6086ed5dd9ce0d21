--| Error
-- Only refs of equivalent types can be compared.
ref 1 == ref true -- <- here
