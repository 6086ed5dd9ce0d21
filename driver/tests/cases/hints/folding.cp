--> { deep = 3; parts = "n1"; union = 3; optional = 9; whole = 2; side = 5; biased = 8; kept = 1 }
-- A value that fits only the unfolding of its expected type is folded, at any depth.
interface Stream { head : Int; tail : Stream };
interface Named extends Stream { name : String };
interface Counter { count : Int; next : Int -> Int };
type List = fix L. () | { head : Int; tail : L };

ones : Stream = { head = 1; tail = ones };
holder : { all : [Int -> Stream] } = { all = [\n -> { head = n; tail = { head = n + 1; tail = ones } }] };
named : Named = { name = "n"; head = 1; tail = ones };
sum (list : List) : Int = switch unfold @List list as cell
  case () => 0
  case { head : Int; tail : List } => cell.head + sum cell.tail;
headOr (o : { stream? : Stream }) = switch o.stream as s case Stream => s.head case () => 0;
base = trait => { count = 1 };
counter = trait implements Counter inherits base => { next n = n + super.count };
extra = trait implements Stream => { head = 2; tail = ones } , { more = 5 };
patched : Stream = { head = 1; tail = ones } ,+ { head = 8 };
nil : List = ();

{
  deep = ((holder.all !! 0) 2).tail.head;
  parts = named.name ++ toString named.tail.head;
  union = sum { head = 1; tail = { head = 2; tail = () } };
  optional = headOr { stream = { head = 9; tail = ones } } + headOr {};
  whole = (new counter).next 1;
  side = (new extra).more;
  biased = patched.head;
  kept = sum ((nil , ()) : List) + 1;
}
