--| Pass
import amount (Mark);
import std.array;
import std.option;
import std.string;
import std.test;

reads (mark: Mark) (texts: [String]) (expected: String) : () =
  let shown (text: String) =
    amount.parse mark text |> option.map amount.show |> option.withDefault "?"
  in
  test.equal expected (string.join " " (array.map shown texts));

reads
  Point
  ["1,234.50"; "-0.1"; "(12)"; "3-"; "−.5"; "$ 4"; "-€1 000"; "+7."]
  "1234.5 -0.1 -12 -3 -0.5 4 -1000 7" >>
reads
  Point
  ["1.5E+03"; "25e-3"; "1e-30"; "0.30000000000000004"]
  "1500 0.025 0 0.30000000000000004" >>
reads Comma ["1.234,5"; "1,234"; "1'000"; "1.5"; "0.123"] "1234.5 1.234 1000 ? ?" >>
reads Point [""; "."; "-"; "1,23"; "--1"; "1e15"; "NaN"; "12 kg"; "1$2"] "? ? ? ? ? ? ? ? ?" >>
test.equal "0.3" (
  array.filterMap (amount.parse Point) ["0.1"; "0.2"; "-5.75"; "5.75"]
  |> array.foldLeft amount.add amount.zero
  |> amount.show
)
