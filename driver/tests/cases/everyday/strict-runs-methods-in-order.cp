--> "1;2;"
-- Effects that arrive through methods are kept in a strict family, which is not imperative itself.
type Output = { write: Int -> () };
type Run = { run: Output -> Int };
strict steps = trait => {
  (Print (n: Int)).run (out: Output) : Int = let _done = out.write n in n;
  (Then (a: Run) (b: Run)).run (out: Output) : Int = let _first = a.run out in b.run out;
};
program = open new steps in Then (Print 1) (Print 2);
log = ref "";

ignore (program.run { write (n: Int) = log := !log ++ "\(n);" }) >> !log
