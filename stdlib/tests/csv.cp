--| Pass
import std.csv;
import std.string;
import std.test;

refuses (text: String) (expected: String) : () =
  match csv.parse text with
  | Ok _ => test.fail "it parses"
  | Err failure => test.equal expected (csv.describe failure);

test.assert (csv.parse "\u{FEFF}\"a\"\r\r\n\"\"\n,\n" == Ok [["a"]; [""]; [""; ""]]) >>
refuses "a\r\"b\r\nc\",\"d\n\n" "3: this quote is never closed" >>
refuses "\"a\nb\" ,c" "2: a quote ends a field here, but more text follows it" >>
refuses ("a\n" ++ string.repeat 17000000 "b") "2: a row is over 16 MiB long" >>
test.equal ";" (csv.detect "Prices, by day\n\nday;price\n1;1,5\n2;2,5\n") >>
test.equal ";" (csv.detect "1,5;2,5\n3,5;4,5\n") >>
test.equal "," (csv.detect "name,tags\na,\"b;c;d\"\ne,f;g\n") >>
test.equal ":" (csv.detect "sep=:\r\na:b,c\r\n")
