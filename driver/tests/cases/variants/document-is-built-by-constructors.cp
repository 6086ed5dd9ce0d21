--> Comp (Comp (Str "a ") (Bold (Str "3"))) Endl
-- A document's constructors are looked up like any other name, so they may be a variant's.
type Doc = | Str String | Comp Doc Doc | Endl | Bold Doc;

`a \Bold[\(1 + 2)]\\`
