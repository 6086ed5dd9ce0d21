-- Adds up a column. `1,234` may be either of two numbers, so each field is read with both decimal
-- marks, and a mark is ruled out by any field that only the other can read.

import amount (Amount, Mark);
import std.array;
import std.csv (Error);
import std.option;
import std.string;
import std.table;

private type Group = { name: String; rows: Int; byPoint: Amount; byComma: Amount };

type Totals = {
  groups: table.Table String Group;
  marks: Ref [Mark];
  -- The first field that counts and that the marks read differently.
  doubt: Ref (Option Error);
  currency: Ref (Option String);
};

create (mark: Option Mark) : Totals = {
  groups = table.create (table.by string.toLower table.byString);
  marks = ref (if mark == None then [Point; Comma] else option.toArray mark);
  doubt = ref (None : Option Error);
  currency = ref (None : Option String);
};

-- Learns what it can from a field that does not count.
observe (field: String) (totals: Totals) : () =
  if #(!totals.marks) > 1 then
    match array.filter (\mark -> option.isSome (amount.parse mark field)) !totals.marks with
    | [only] => totals.marks := [only]
    | _ => ();

private checkCurrency (line: Int) (field: String) (totals: Totals) : Result () Error =
  match (!totals.currency; amount.currencyOf field) with
  | (Some earlier; Some sign) if sign != earlier =>
    Err { line; message = "`\(field)` cannot be added to amounts in \(earlier)" }
  | (None; sign) => Ok (totals.currency := sign)
  | _ => Ok ();

-- Counts a row in its group, and adds its field unless that is empty.
add (name: String) (line: Int) (field: String) (totals: Totals) : Result () Error =
  let read (mark: Mark) =
    if not (array.contains equal mark !totals.marks) then None
    else if field == "" then Some amount.zero
    else amount.parse mark field
  in
  let include (point: Amount) (comma: Amount) =
    let grow (it: Group) : Group = {
      name = it.name;
      rows = it.rows + 1;
      byPoint = amount.add it.byPoint point;
      byComma = amount.add it.byComma comma;
    } in
    table.update
      grow
      { name; rows = 0; byPoint = amount.zero; byComma = amount.zero }
      name
      totals.groups >>
    checkCurrency line field totals
  in
  match (read Point; read Comma) with
  | (Some point; Some comma) =>
    (
      if point != comma && !totals.doubt == None then
        let readings = "\(amount.show point) or \(amount.show comma)" in
        let advice = "choose with --decimal point or --decimal comma" in
        totals.doubt := Some { line; message = "`\(field)` may be \(readings); \(advice)" }
    ) >>
    include point comma
  | (Some point; None) => totals.marks := [Point] >> include point amount.zero
  | (None; Some comma) => totals.marks := [Comma] >> include amount.zero comma
  | (None; None) =>
    let isNumber = array.any (\mark -> option.isSome (amount.parse mark field)) [Point; Comma] in
    let fault = if isNumber then "has another decimal mark than the rest" else "is not a number" in
    Err { line; message = "`\(field)` \(fault)" };

-- The name, the number of rows and the total of each group, in the order in which they came.
finish (totals: Totals) : Result [[String]] Error =
  let total (it: Group) = if !totals.marks == [Comma] then it.byComma else it.byPoint in
  match (!totals.marks; !totals.doubt) with
  | ([_; _]; Some doubt) => Err doubt
  | _ => Ok (
    table.values totals.groups
    |> array.map (\it -> [it.name; toString it.rows; amount.show (total it)])
  );
