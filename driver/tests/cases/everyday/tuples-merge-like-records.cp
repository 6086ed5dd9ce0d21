--> (((1 , "a"); (true , 2)); (1; 2; 3); ({}; 2); (1; 2; 3; 4; 5; 6; 7; 8; 9; 10; 11))
-- Tuples of one length merge by component, and those of different lengths do not meet.
all = (1; true) , ("a"; 2) , (1; 2; 3);

(all : (Int & String; Bool & Int); all : (Int; Int; Int); all : (Top; Int); (1; 2; 3; 4; 5; 6; 7; 8; 9; 10; 11))
