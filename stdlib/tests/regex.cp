--| Pass
import std.array;
import std.regex;
import std.string;
import std.test;

finds (pattern: String) (text: String) (expected: [String]) : () =
  test.equal
    (toString expected)
    (regex.findAll (regex.of pattern) text |> array.map (\it -> it.text) |> toString);

refuses (pattern: String) (expected: String) : () =
  match regex.compile pattern with
  | Ok _ => test.fail "\(string.take 40 pattern) compiles"
  | Err failure => test.equal expected (regex.describe failure);

-- What Python's `re` lacks or spells in another way.
finds "[[:alpha:][:digit:]]+|[[:^print:]]" "a1é\t" ["a1"; "é"; "\t"] >>
finds "\\p{Greek}+|\\p{Lu}\\pN|\\P{Any}" "λόγος Ab É½" ["λόγος"; "É½"] >>
finds "\\Qa.(\\E+b" "a.((b ax(b" ["a.((b"] >>
finds "(?x) a \\  b # comment \n +" "a bb" ["a bb"] >>
finds "a(?i)b|c" "aB AB C" ["aB"; "C"] >>
finds "(?i)[^k]|σ" "kK\u{212A}" [] >>
finds "(?i)σſ" "ΣS ςs" ["ΣS"; "ςs"] >>
finds "a$" "a\n" [] >>
finds "x{,2}y{z}\\x{3BB}\\0" "xxxy{z}λ\u{0}" ["xxy{z}λ\u{0}"] >>
finds "\\w+" "cafe\u{301} नमस्ते" ["cafe\u{301}"; "नमस्ते"] >>
refuses "é(a)\\1" "5: back-references are not supported" >>
refuses "a(?<=b)" "2: look-around is not supported" >>
refuses "a)" "2: this `)` closes nothing" >>
refuses "[a" "1: this `[` is never closed" >>
refuses "[z-a]" "2: a range must go from a character to a later one" >>
refuses "a{3,2}" "2: the greater count must come second" >>
refuses "a++" "2: possessive repeats are not supported" >>
refuses "\\y" "1: `\\y` is not a known escape" >>
refuses "(?<a>)(?<a>)" "7: two groups are named `a`" >>
-- Limits.
refuses "a{1001}" "2: a count is over 1000" >>
refuses "a{99999999999999999999}" "2: a count is over 1000" >>
refuses "((a{1000}){1000}){1000}" "11: the pattern is too large, with its repeats written out" >>
refuses (string.repeat 200 "a{1000}") "1: the pattern is too large, with its repeats written out" >>
refuses (string.repeat 5000 "(") "101: groups are nested over 100 deep" >>
refuses (string.repeat 1001 "()") "2001: the pattern has over 1000 groups" >>
refuses (string.repeat 100001 "a") "100001: the pattern is over 100,000 characters long" >>
-- None of these would end if time were quadratic.
let long = string.repeat 1000000 "a" in
test.equalInt 0 (regex.count (regex.of "(a+)+b") long) >>
test.equalInt 1000000 (regex.count (regex.of "a*b|a") long) >>
test.equalInt 1000001 (regex.count (regex.of "(?:aa)*b|(?:aaa)*c|") long) >>
test.equal "a" (regex.replace (regex.of "^(?:(a)|a*b)*$") "$1" long)
