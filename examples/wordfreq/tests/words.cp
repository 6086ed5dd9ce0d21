--| Pass
import std.array;
import std.string;
import std.test;
import words;

ranked (text: String) : String =
  let tally = words.create () in
  words.add tally text >>
  words.ranking tally |> array.map (\{ key; value } -> "\(key)=\(value)") |> string.join " ";

test.equal "be=2 to=2 not=1 or=1" (ranked "To be, or not to BE?") >>
test.equal "don't=2 l'été=1 tis=1" (ranked "'Tis don't' don’t L’ÉTÉ") >>
test.equal "42=1 cafe\u{301}=1 語=1" (ranked "cafe\u{301}—語_42") >>
test.equal "" (ranked " ' \n")
