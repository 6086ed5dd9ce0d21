--> ([true; false; false; true; true]; [-1; 1; 0; -1; 1])
-- Tags whose fields have the same types share the code that reads the second operand.
type Many =
  | T0 Int | T1 String Int | T2 | T3 Many | T4 Int | T5 String Int | T6 | T7 Many | T8 Int
  | T9 String Int | T10 | T11 Many | T12 Int | T13 String Int | T14 | T15 Many | T16 Int
  | T17 String Int | T18 | T19 Many | T20 Int | T21 String Int | T22 | T23 Many | T24 Int
  | T25 String Int | T26 | T27 Many | T28 Int | T29 String Int | T30 | T31 Many | T32 Int
  | T33 String Int | T34 | T35 Many | T36 Int | T37 String Int | T38 | T39 Many | T40 Int
  | T41 String Int | T42 | T43 Many | T44 Int | T45 String Int | T46 | T47 Many | T48 Int
  | T49 String Int | T50 | T51 Many;

(
  [T48 1 == T48 1; T48 1 == T48 2; T0 1 == T48 1; T2 == T2; T51 (T5 "a" 1) == T51 (T5 "a" 1)];
  [compare (T9 "a" 2) (T9 "b" 1); compare (T9 "a" 2) (T9 "a" 1); compare T50 T50; compare T2 (T4 0); compare (T7 T10) (T7 T6)];
)
