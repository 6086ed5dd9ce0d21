--> "3 2 1"
-- Between `trait` and its fields, a field of `self` is passed and bound without being forced.
interface Config { size : Int };

runs = ref 0;
sized (n : Int) = trait => { size = n + 1 };
named { first : Int } = trait => { first = first };
child = trait [self : { k : Int; config : Config }] inherits sized self.k , named { first = self.config.size } =>
  let k = self.k in
  { k = runs := !runs + 1 >> 2; config = { size = k } };

let it = new child in toString it.size ++ " " ++ toString it.first ++ " " ++ toString !runs
