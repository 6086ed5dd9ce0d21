--| Error
-- `override` does not count in a record that the body reaches through `if`.
base = trait => { n = 1 };
child = trait inherits base => if true then { override n = 2 } else { override n = 3 }; -- <- here
