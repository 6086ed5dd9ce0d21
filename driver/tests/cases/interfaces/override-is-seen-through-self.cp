--> ["I am loud, not quiet"; "I am louder, not loud, not quiet"]
-- An inherited method that reads `self` at the interface sees each override in a chain.
interface Speaker { name : String; intro : String };

quiet = trait [self] implements Speaker => { name = "quiet"; intro = "I am " ++ self.name };
loud = trait implements Speaker inherits quiet => { override name = "loud, not " ++ super.name };
louder = trait inherits loud => { override name = "louder, not " ++ super.name };

[(new loud).intro; (new louder).intro]
