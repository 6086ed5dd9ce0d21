--| Error
-- `override` removes fields, and leaves a type variable that might have the label.
reset R (p : Trait<Top => R & { n : Int }>) = trait inherits p => { override n = 0 }; -- <- here
