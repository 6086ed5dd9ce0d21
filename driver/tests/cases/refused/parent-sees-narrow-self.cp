--| Error
-- The parent's requirement is added to self only after the parent is typed.
needy (n : Int) = trait [self : { base : Int }] => { sum = self.base + n };
child = trait inherits needy self.base => {}; -- <- here
