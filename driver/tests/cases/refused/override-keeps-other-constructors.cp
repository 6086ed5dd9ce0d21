--| Error
-- Overriding a method of one constructor leaves the other constructors as they are.
base = trait => { (One).n = 1; (Two).n = 2 };
child = trait inherits base => { override (One).n = 0; (Two).n = 0 }; -- <- here
