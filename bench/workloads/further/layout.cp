--> 7673379
-- Pretty-prints generated documents at several widths, with a family of two signatures and four interpretations.

import std.array;
import std.string;

rounds : Int = 300;
depth : Int = 9;
widths : [Int] = [40; 80; 120];

type TextSig<D> = { Text : String -> D; Line : D; Cat : D -> D -> D };
type BlockSig<D> = { Nest : Int -> D -> D; Group : D -> D };
type DocSig<D> = TextSig<D> & BlockSig<D>;

type Size = { size : Int };
sizes : Trait<DocSig<Size>> = trait implements DocSig<Size> => {
  (Text _).size = 1;
  (Line).size = 1;
  (Cat a b).size = 1 + a.size + b.size;
  (Nest _ d).size = 1 + d.size;
  (Group d).size = 1 + d.size;
};

type Width = { width : Int };
measures : Trait<DocSig<Width>> = trait implements DocSig<Width> => {
  (Text s).width = string.length s;
  (Line).width = 1;
  (Cat a b).width = a.width + b.width;
  (Nest _ d).width = d.width;
  (Group d).width = d.width;
};

type Flat = { flat : String };
flattens : Trait<DocSig<Flat>> = trait implements DocSig<Flat> => {
  (Text s).flat = s;
  (Line).flat = " ";
  (Cat a b).flat = a.flat ++ b.flat;
  (Nest _ d).flat = d.flat;
  (Group d).flat = d.flat;
};

type Output = { text : String; column : Int };
type Render = { render : Int -> Int -> Int -> Output };

rendersText : Trait<TextSig<Width => Render>> = trait implements TextSig<Width => Render> => {
  [node]@(Text s).render _ _ column = { text = s; column = column + node.width };
  (Line).render _ indent _ = { text = "\n" ++ string.repeat indent " "; column = indent };
  (Cat a b).render page indent column =
    let left = a.render page indent column in
    let right = b.render page indent left.column in
    { text = left.text ++ right.text; column = right.column };
};

rendersBlocks : Trait<BlockSig<Width & Flat => Render>> = trait implements BlockSig<Width & Flat => Render> => {
  (Nest n d).render page indent column = d.render page (indent + n) column;
  (Group d).render page indent column =
    if column + d.width <= page then { text = d.flat; column = column + d.width } else d.render page indent column;
};

type Doc = Size & Width & Flat & Render;
docs : DocSig<Doc> = new sizes , measures , flattens , rendersText , rendersBlocks;

names : [String] = ["x"; "map"; "fold"; "value"; "filter"; "compose"; "if"];
next (seed : Int) : Int = (seed * 1103515245 + 12345) % 2147483648;

generate (depth : Int) (seed : Int) : Doc =
  open docs in
  let pick = seed / 65536 in
  let name = Text (names !! (pick % #names)) in
  if depth == 0 then name
  else
    let left = generate (depth - 1) (next seed) in
    let right = generate (depth - 1) (next (seed + 7919)) in
    match pick % 3 with
    | 0 => Group (Cat (Cat name (Text "(")) (Cat (Nest 2 (Cat left (Cat Line right))) (Text ")")))
    | 1 => Group (Cat left (Cat (Text " +") (Nest 2 (Cat Line right))))
    | _ => Cat (Group (Cat name (Nest 4 (Cat Line left)))) (Cat Line right);

score (doc : Doc) : Int =
  doc.size + array.sum (array.map (\page -> string.length (doc.render page 0 0).text) widths);

array.sum (array.generate (\i -> score (generate depth (next i))) rounds)
