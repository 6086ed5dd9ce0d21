--> ("s"; {})
-- `X & Top` stays one alternative where `X` becomes several, so these two fields differ in layout.
-- A value of type `Top` can be applied.
both X (x : { l : X | Bool } & { l : Bool | X & Top }) : { l : X | Bool } = x;

((both @(Int | String) { l = "s" }).l; ({} : Top) 1)
