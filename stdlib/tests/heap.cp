--| Pass
import std.array;
import std.heap (Heap);
import std.random;
import std.test;

dice = random.create 5;
numbers = array.generate (\_ -> random.int 0 500 dice) 3000;
pushed (items: [Int]) : Heap Int =
  array.foldLeft (\rest item -> heap.push item rest) (heap.empty compare) items;

let (half; sorted) = (pushed (array.take 1500 numbers); array.sort compare numbers) in
test.assert (heap.toArray (heap.fromArray compare numbers) == sorted) >>
test.assert (heap.toArray (heap.union half (pushed (array.drop 1500 numbers))) == sorted) >>
test.assert (heap.toArray half == array.sort compare (array.take 1500 numbers)) >>
-- Ascending elements are the worst case of a tree that is not kept short on the right.
test.equalInt 200000 #(heap.toArray (pushed (array.range 0 200000)))
