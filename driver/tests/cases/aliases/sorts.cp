--> { passedOn = 3; lowerCase = 7; callback = 5; nested = 2; shadowed = true; grouped = "s" }
-- Each occurrence of a sort takes the side for its position, after inner aliases are expanded.
type Value = { value : Int };
type Shown = { shown : String };
type Consumer A = A -> Int;
type Sig<E> = { Num : Int -> E; unit : E; weigh : Consumer E; Build : (E -> Int) -> E };
type Larger<E> = Sig<E> & { inner : { Leaf : E } };

-- Equivalence in both directions shows that the expansion is exactly this.
type Expanded = {
  Num : Int -> Trait<Value & Shown => Shown>;
  unit : Shown;
  weigh : Value & Shown -> Int;
  Build : (Trait<Value & Shown => Shown> -> Int) -> Trait<Value & Shown => Shown>;
  inner : { Leaf : Trait<Value & Shown => Shown> };
};
there (s : Larger<Value => Shown>) : Expanded = s;
back (s : Expanded) : Larger<Value => Shown> = s;

family = new trait implements Larger<Value> => {
  (Num n).value = n;
  unit = { value = 7 };
  weigh e = e.value;
  (Build f).value = f (trait => { value = 0 }) + 5;
  inner = { (Leaf).value = 2 };
};
type Shadow Value = [Value];
type Tagged<E> T = { Tag : T -> E };
tags = new trait implements (Tagged<Shown>) String => { (Tag t).shown = t };

open family in {
  passedOn = weigh (Num 3);
  lowerCase = unit.value;
  callback = (Build (\t -> (new t).value)).value;
  nested = (new inner.Leaf).value;
  shadowed = ([true] : Shadow Bool) !! 0;
  grouped = (new tags.Tag "s").shown;
}
