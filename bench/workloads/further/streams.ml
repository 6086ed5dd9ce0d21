let prime_count = 1400
let hamming_count = 10000
let rounds = 100
let modulus = 1000000007

type 'a stream = { head : 'a; tail : 'a stream Lazy.t }

let tail s = Lazy.force s.tail

let rec from n = { head = n; tail = lazy (from (n + 1)) }

let rec map f s = { head = f s.head; tail = lazy (map f (tail s)) }

let rec filter keep s =
  if keep s.head then { head = s.head; tail = lazy (filter keep (tail s)) } else filter keep (tail s)

let rec take count s = if count = 0 then [] else s.head :: take (count - 1) (tail s)

let rec merge (a : int stream) b =
  if a.head < b.head then { head = a.head; tail = lazy (merge (tail a) b) }
  else if b.head < a.head then { head = b.head; tail = lazy (merge a (tail b)) }
  else { head = a.head; tail = lazy (merge (tail a) (tail b)) }

let rec sieve s =
  let prime = s.head in
  { head = prime; tail = lazy (sieve (filter (fun n -> n mod prime <> 0) (tail s))) }

let hamming first =
  let rec all = {
    head = first;
    tail = lazy (merge (map (fun n -> 2 * n) all) (merge (map (fun n -> 3 * n) all) (map (fun n -> 5 * n) all)));
  } in
  all

let checksum numbers = List.fold_left (fun sum n -> (sum + n) mod modulus) 0 numbers

let () =
  let primes = checksum (take prime_count (sieve (from 2))) in
  let hammings = checksum (List.init rounds (fun i -> checksum (take hamming_count (hamming (i mod 7 + 1))))) in
  Printf.printf "%d %d\n" primes hammings
