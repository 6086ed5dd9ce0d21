--> "before;a;b;"
-- Once it is needed, all of a lazy expression runs, even what its value drops.
log = ref "";
note (text: String) : Int = log := !log ++ "\(text);" >> 1;

let pair = lazy { a = note "a"; b = note "b" } in
ignore (note "before") >> ignore (pair.b + pair.b) >> !log
