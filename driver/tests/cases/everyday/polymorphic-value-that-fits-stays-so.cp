--> (1; "a"; 3)
-- Nothing is instantiated where the value can be passed as it is.
kept = identity identity;
both : { f: Int -> Int } = { f = identity } , { f = \(n: Int) -> n + 1 };

(kept 1; kept "a"; both.f 2)
