-- Finds the table in a CSV file: its header, below any titles, and then its rows of data.

import std.array;
import std.csv (Error, Row);
import std.io;
import std.regex;
import std.string;

-- `header` has the names of the columns. `note` is told of what is odd but no error.
type Sheet = { input: io.Reader; rows: csv.Reader; header: [String]; note: Error -> () };

private oddSpace = regex.of "[\\x{A0}\\x{2009}\\x{202F}]";
private totalLabel = regex.of "(?i)^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt):?$";

private tidy (field: String) : String =
  string.trim (if regex.matches oddSpace field then regex.replace oddSpace " " field else field);

-- The next row that has any text. What is not valid text explains any other mistake.
private nextFilled (input: io.Reader) (rows: csv.Reader) : Result (Option Row) Error =
  let next = csv.next rows in
  match (io.firstReplaced input; next) with
  | (Some { line; column }; _) =>
    let advice = "if the file is in a code page, name it, as in --encoding windows-1252" in
    Err { line; message = "the text is not valid at character \(column); \(advice)" }
  | (None; Ok (Some row)) =>
    let fields = array.map tidy row.fields in
    if array.all string.isEmpty fields then nextFilled input rows
    else Ok (Some { line = row.line; fields })
  | (None; _) => next;

private isNamed (name: String) (field: String) : Bool =
  string.toLower (tidy name) == string.toLower field;

-- The index of a column that the header has.
indexOf (name: String) (sheet: Sheet) : Int =
  #(array.takeWhile (\it -> not (isNamed name it)) sheet.header);

private noHeader (names: [String]) (widest: Option Row) : Error =
  match widest with
  | None => { line = 1; message = "the file has no rows" }
  | Some { line; fields } if array.any (string.contains "\u{0}") fields => {
    line;
    message = "the text has NULs; if it is UTF-16, try --encoding utf-16le";
  }
  | Some { line; fields } =>
    let missing = array.filter (\name -> not (array.any (isNamed name) fields)) names in
    let message = "there is no column `\(missing !! 0)` among \(string.join ", " fields)" in
    { line; message };

-- Reads up to the header, which is the first row that has all the names.
start
    (names: [String])
    (note: Error -> ())
    (input: io.Reader)
    (rows: csv.Reader)
    : Result Sheet Error =
  let width (row: Row) = array.count (\it -> it != "") row.fields in
  letrec search (widest: Option Row) : Result Sheet Error =
    let Ok next <- nextFilled input rows in
    match next with
    | None => Err (noHeader names widest)
    | Some row =>
      let counts = array.map (\name -> array.count (isNamed name) row.fields) names in
      match (array.findIndex (\count -> count > 1) counts; widest) with
      | (_; Some wide) if array.contains equal 0 counts && width wide >= width row => search widest
      | _ if array.contains equal 0 counts => search next
      | (Some twice; _) =>
        Err { line = row.line; message = "two columns are named `\(names !! twice)`" }
      | (None; _) => Ok { input; rows; header = row.fields; note }
  in
  search None;

private misfit (row: Row) (sheet: Sheet) : Error =
  let hasLateQuote = array.any (string.startsWith "\"") row.fields in
  let cause = if hasLateQuote then "; a quote counts only if no space is before it" else "" in
  {
    line = row.line;
    message = "the header has \(#sheet.header) fields, and this row \(#row.fields)\(cause)";
  };

-- The next row of data, with a field for each column. A row that is labelled as a total is left
-- out.
next (sheet: Sheet) : Result (Option Row) Error =
  let Ok found <- nextFilled sheet.input sheet.rows in
  match found with
  | None => Ok None
  | Some row =>
    let columns = #sheet.header in
    let lacking = array.drop #row.fields sheet.header ++ array.drop columns row.fields in
    let label = array.dropWhile string.isEmpty row.fields !! 0 in
    if regex.matches totalLabel label then
      sheet.note {
        line = row.line;
        message = "this row is left out, since it is labelled `\(label)`";
      } >>
      next sheet
    else if not (array.all string.isEmpty lacking) then Err (misfit row sheet)
    else Ok (Some {
      line = row.line;
      fields = array.take columns (row.fields ++ array.repeat #lacking "");
    });
