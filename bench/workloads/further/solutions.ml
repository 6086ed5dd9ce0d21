let rec safe queen distance = function
  | [] -> true
  | q :: rest -> queen <> q && queen <> q + distance && queen <> q - distance && safe queen (distance + 1) rest

let rec place queen row rows =
  if queen = 0 then rows else place (queen - 1) row (if safe queen 1 row then (queen :: row) :: rows else rows)

let rec extend size finished = function [] -> finished | row :: rest -> extend size (place size row finished) rest
let rec solve size queens = if queens = 0 then [ [] ] else extend size [] (solve size (queens - 1))
let () = Printf.printf "%d\n" (List.length (solve 12 12))
