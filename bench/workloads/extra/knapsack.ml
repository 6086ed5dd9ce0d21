let items = 2000
let capacity = 4000

let row previous weight worth =
  Array.init (capacity + 1) (fun room ->
      let without = previous.(room) in
      if room < weight then without else Int.max (previous.(room - weight) + worth) without)

let rec solve item best =
  if item = items then best.(capacity)
  else solve (item + 1) (row best (5 + (item * 37 mod 61)) (1 + (item * 91 mod 103)))

let () = Printf.printf "%d\n" (solve 0 (Array.make (capacity + 1) 0))
