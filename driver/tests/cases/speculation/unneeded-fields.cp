--> 4501500
-- Fields that would fail, loop, branch for ever or take an age are never needed here.
import std.array;
import std.int;
import std.string;
import std.utf8;

interface Tree { label : Int; left : Tree; right : Tree };

endless (n : Int) : Tree = { label = n; left = endless (n + 1); right = endless (n + 2) };
down (n : Int) : Int = if n == 0 then 0 else down (n - 2);
slow (n : Int) : Int = if n < 2 then n else slow (n - 1) + slow (n - 2);

type Row = { n : Int; tree : Tree; others : [Int] };
row (n : Int) : Row = {
  n = n;
  tree = endless n;
  others = [
    down (2 * n + 1);
    slow (60 + n);
    [1] !! n;
    n / (n - n);
    int.shiftLeft 1 (0 - n);
    int.power n 99;
    utf8.byteAt (n + 1) "a";
    utf8.size (string.repeat (n * 1000000000) "ab");
  ];
};

rows (n : Int) (done : [Row]) : [Row] = if n < 0 then [] else if n == 0 then done else rows (n - 1) (done ++ [row n]);

array.sum (array.map (\(r : Row) -> r.n + r.tree.left.label - r.tree.right.label + #r.others - 7) (rows 3000 []))
