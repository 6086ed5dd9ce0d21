--| Error
-- An expected type does not flow into `ref`, whose type is invariant.
cell : Ref Int = ref (1 , true); -- <- here
