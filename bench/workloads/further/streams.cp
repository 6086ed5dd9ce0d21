--> 7584569 945927956
-- Sums primes from a sieve of nested filters, and Hamming numbers from a stream that is merged from itself.

import std.array;

primeCount : Int = 1400;
hammingCount : Int = 10000;
rounds : Int = 100;
modulus : Int = 1000000007;

interface Stream A { head : A; tail : Stream A };

from (n : Int) : Stream Int = { head = n; tail = from (n + 1) };

map A B (f : A -> B) (s : Stream A) : Stream B = { head = f s.head; tail = map f s.tail };

filter A (keep : A -> Bool) (s : Stream A) : Stream A =
  if keep s.head then { head = s.head; tail = filter keep s.tail } else filter keep s.tail;

take A (count : Int) (s : Stream A) : [A] = if count == 0 then [] else [s.head] ++ take (count - 1) s.tail;

merge (a : Stream Int) (b : Stream Int) : Stream Int =
  if a.head < b.head then { head = a.head; tail = merge a.tail b }
  else if b.head < a.head then { head = b.head; tail = merge a b.tail }
  else { head = a.head; tail = merge a.tail b.tail };

sieve (s : Stream Int) : Stream Int =
  let prime = s.head in
  { head = prime; tail = sieve (filter (\n -> n % prime != 0) s.tail) };

hamming (first : Int) : Stream Int =
  letrec all : Stream Int = {
    head = first;
    tail = merge (map (\n -> 2 * n) all) (merge (map (\n -> 3 * n) all) (map (\n -> 5 * n) all));
  } in
  all;

checksum (numbers : [Int]) : Int = array.foldLeft (\sum n -> (sum + n) % modulus) 0 numbers;

let primes = checksum (take primeCount (sieve (from 2))) in
let hammings = checksum (array.generate (\i -> checksum (take hammingCount (hamming (i % 7 + 1)))) rounds) in
"\(primes) \(hammings)"
