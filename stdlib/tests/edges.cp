--| Pass
-- Text, numbers, paths and dates at the edges of their ranges.

import std.array;
import std.char;
import std.fs;
import std.int;
import std.math;
import std.option;
import std.path;
import std.result;
import std.string;
import std.test;
import std.time;
import std.utf8;

text (_: ()) : () =
  test.equal "" (string.slice 2 1 "abc") >>
  test.equal "😀b" (string.slice int.smallest int.largest "😀b") >>
  test.equal "abc" (string.drop (-1) "abc") >>
  test.equal "[\"\"; \"\"; \"a\"]" (toString (string.split "aa" "aaaaa")) >>
  test.equal "[\"a\"; \"b\"]" (toString (string.split "\0" "a\0b")) >>
  test.equal "[]" (toString (string.lines "")) >>
  test.equal "[\"\"; \"a\\rb\"]" (toString (string.lines "\na\rb")) >>
  test.equal "[\"a\"; \"b\"]" (toString (string.words "\u{3000}a\u{2003}b\u{85}")) >>
  test.equal "" (string.trim " \u{A0}\n") >>
  test.equal "abc" (string.replace "" "x" "abc") >>
  test.equal "{ value = 3 }" (toString (string.lastIndexOf "" "éée")) >>
  test.equal "()" (toString (string.lastIndexOf "abc" "a")) >>
  test.equal "ʼN FFI 𐐀 Ǆ" (string.toUpper "ŉ ﬃ 𐐨 ǅ") >>
  test.equal "i̇ σ ασα ας ā ā" (string.toLower "İ Σ ΑΣΑ ΑΣ Ā ā") >>
  test.equal "\u{FFFD}\u{FFFD}\u{FFFD}\u{10FFFF}" (string.fromCodePoints [
    -1; 0xD800; 0x110000; 0x10FFFF;
  ]) >>
  test.equalInt 4 (utf8.skipAny "éa" 0 "aéaè") >>
  test.equalInt 2 (utf8.skipUntil "è" 0 "éè") >>
  test.assert (not (array.any char.isLetter [-1; -191; 64; 91; 96; 123; 0x110000])) >>
  test.equal "ab" (string.padStart 9 "" "ab");

-- Each suffix shares the text, or this would copy some twenty gigabytes.
strict lengthByDropping (count: Int) (rest: String) : Int =
  if string.isEmpty rest then count else lengthByDropping (count + 1) (string.drop 1 rest);

integers (_: ()) : () =
  let limits = [int.smallest; int.smallest + 1; -1000; -1; 0; 999; int.largest] in
  let readsBack (base: Int) (n: Int) =
    test.equal (toString (some n)) (toString (int.parseRadix base (string.radix base n)))
  in
  array.forEach (\base -> array.forEach (readsBack base) limits) [2; 10; 36] >>
  test.assert (array.all (\bad -> option.isNone (int.parse bad)) [
    "-";
    "+-1";
    " 1";
    "1\0";
    "1.0";
    "0x1";
    "-4611686018427387905";
    "18446744073709551617";
  ]) >>
  test.equal "-4,611,686,018,427,387,904" (string.grouped "," int.smallest) >>
  test.equalInt int.smallest (int.power (-4) 31) >>
  test.equalInt (-1) (int.power (-1) int.largest) >>
  test.equalInt 1 (int.power 0 0) >>
  test.equalInt (-1) (int.modulo 7 (-2)) >>
  test.equalInt (-1) (int.shiftRightUnsigned (-1) 0) >>
  test.equal "()" (toString (int.checkedAdd int.smallest (-1)));

doubles (_: ()) : () =
  let readsBack (x: Double) = test.equal (toString (some x)) (toString (math.parse (toString x))) in
  array.forEach readsBack [0.1; -0.0; 5e-324; 1.7976931348623157e308; 0.30000000000000004; 1e21] >>
  array.forEach readsBack [math.nan; -math.infinity; 123456.789; 9007199254740993.0] >>
  test.assert (array.all (\bad -> option.isNone (math.parse bad)) [
    "";
    ".";
    "1e";
    "0x1";
    "inf";
    "1 ";
  ]) >>
  test.equal "-Infinity" (string.fixed 2 (-math.infinity)) >>
  test.equal "1e+100" (string.scientific 0 1e100) >>
  test.equalInt int.smallest (math.toInt (int.toDouble int.smallest));

dates (_: ()) : () =
  let roundTrips (day: Int) =
    let seconds = int.toDouble (day * 97 * 86400 + 86399) in
    let date = time.toDate seconds in
    test.assert (date.month >= 1 && date.month <= 12 && date.day >= 1 && date.day <= 31) >>
    test.near 0.0 seconds (time.fromDate date)
  in
  array.forEach roundTrips (array.range (-9000) 9000) >>
  test.equal "2100-03-01T00:00:00Z" (time.format 4107542400.0) >>
  test.equal "0001-01-01T00:00:00Z" (time.format (-62135596800.0));

files (_: ()) : () =
  let kind A (outcome: Result A { kind: String; message: String }) =
    result.match (\_ -> "ok") (\failure -> failure.kind) outcome
  in
  test.equal "ok" (kind (fs.writeBytes "marked" [239; 187; 191; 0; 255])) >>
  test.equal "ok" (kind (fs.copy "marked" "./marked")) >>
  test.equal "{ value = [239; 187; 191; 0; 255] }" (toString (fs.readBytes "marked")) >>
  test.equal "other" (kind (fs.readText "marked\0.txt")) >>
  test.equal "not a directory" (kind (fs.list "marked")) >>
  test.equal "already exists" (kind (fs.createDirectory "marked/inner")) >>
  test.equal "not found" (kind (fs.createDirectory "")) >>
  test.equal "is a directory" (kind (fs.writeText "." "")) >>
  test.equal "not found" (kind (fs.walk "missing")) >>
  test.equal "ok" (kind (fs.remove "marked")) >>
  test.equal "()" (toString (path.relativeTo "../a" "b")) >>
  test.equal "{ value = \".\" }" (toString (path.relativeTo "/a/b/" "/a/./b")) >>
  test.equal "a" (path.withExtension "" "a.txt");

text () >>
test.equalInt 200000 (lengthByDropping 0 (string.repeat 200000 "x")) >>
integers () >>
doubles () >>
dates () >>
files ()
