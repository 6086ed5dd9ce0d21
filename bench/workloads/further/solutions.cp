--> 14200
-- Lists every solution of the queens puzzle with linked lists.


type Row = | Done | At Int Row;
type Rows = | NoRows | More Row Rows;

safe (queen : Int) (distance : Int) (row : Row) : Bool =
  match row with
  | Done => true
  | At q rest => queen != q && queen != q + distance && queen != q - distance && safe queen (distance + 1) rest;

place (queen : Int) (row : Row) (rows : Rows) : Rows =
  if queen == 0 then rows else place (queen - 1) row (if safe queen 1 row then More (At queen row) rows else rows);

extend (size : Int) (done : Rows) (rows : Rows) : Rows =
  match rows with | NoRows => done | More row rest => extend size (place size row done) rest;

solve (size : Int) (queens : Int) : Rows = if queens == 0 then More Done NoRows else extend size NoRows (solve size (queens - 1));

count (n : Int) (rows : Rows) : Int = match rows with | NoRows => n | More _ rest => count (n + 1) rest;

count 0 (solve 12 12)
