--> (4500001500000; 3000000)
-- Both loops are tail calls, and an empty range runs nothing.
sum = ref 0;
count = ref 0;

for 1 3000001 (\i -> sum := !sum + i) >>
for 5 2 (\_ -> sum := 0) >>
while (\() -> !count < 3000000) (\() -> count := !count + 1) >> (!sum; !count)
