--> (Neg (Do (Seq [Print (Num 1); Print (Do (Seq []))])); 1; true; false; Seq [Skip])
-- The group with fewer tags is a subtype, whatever the order of its members and of their tags.
import small;

type Expr A = | Do (Stmt A) | Neg (Expr A) | Num A;
type Stmt B = | Skip | Seq [Stmt B] | Print (Expr B);

numbers (e : Expr (Int | String)) : Int =
  match e with
  | Num _ => 1
  | Neg inner => numbers inner
  | Do s => inside s;

inside (s : Stmt (Int | String)) : Int =
  match s with
  | Print e => numbers e
  | Seq [first; ..rest] => inside first + inside (Seq rest)
  | Skip | Seq [] => 0;

(
  Neg small.program;
  numbers small.program;
  small.Num 2 == Num 2;
  Neg (Num 1) < small.program;
  unfold @(Stmt Int) (Seq [Skip]);
)
