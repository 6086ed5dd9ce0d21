-- What the oracle's evaluator runs in place of `std.table`.
type Hashing K = { equal: K -> K -> Bool };

type Entry K V = { key: K; value: V };

type Table K V = { hashing: Hashing K; entries: Ref [Entry K V] };

byInt : Hashing Int = { equal (a: Int) (b: Int) = a == b };

create K V (hashing: Hashing K) : Table K V =
  { hashing = hashing; entries = ref ([] : [Entry K V]) };

private updated K V (hashing: Hashing K) (new': Entry K V) (all: [Entry K V]) (at: Int) (isPut: Bool)
  : [Entry K V] =
  if at == #all then (if isPut then [] else [new'])
  else if hashing.equal (all !! at).key new'.key then
    [new'] ++ updated @K @V hashing new' all (at + 1) true
  else [all !! at] ++ updated @K @V hashing new' all (at + 1) isPut;

set K V (key: K) (value: V) (table: Table K V) : () =
  table.entries
    := updated @K @V table.hashing { key = key; value = value } (!(table.entries)) 0 false;

private valuesFrom K V (all: [Entry K V]) (at: Int) : [V] =
  if at == #all then [] else [(all !! at).value] ++ valuesFrom @K @V all (at + 1);

values K V (table: Table K V) : [V] = valuesFrom @K @V (!(table.entries)) 0;
