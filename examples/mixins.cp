--> ["tea costs 300"; "tea with milk costs 350"; "tea with milk, in the sale, costs 175"]
-- Traits are values, so a function can take one and give back a changed one.

type Priced = { name: String; price: Int };

tea = trait => { name = "tea"; price = 300 };

-- `Rest` is whatever else the drink has, and stays in the result.
withMilk (Rest * Priced) (drink: Trait<Priced & Rest>) = trait inherits drink => {
  override name = super.name ++ " with milk";
  override price = super.price + 50;
};

halfPrice (Rest * Priced) (drink: Trait<Priced & Rest>) = trait inherits drink => {
  override name = super.name ++ ", in the sale,";
  override price = super.price / 2;
};

-- This one needs a name and a price, from whatever it is merged with.
labelled = trait [self: Priced] => { label = "\(self.name) costs \(self.price)" };

[
  (new tea , labelled).label;
  (new withMilk tea , labelled).label;
  (new halfPrice (withMilk tea) , labelled).label;
]
