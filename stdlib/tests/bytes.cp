--| Pass
import std.array;
import std.bytes (Bytes, Encoding, Order);
import std.option;
import std.test;

hex (text: String) : Bytes = option.expect "it is hexadecimal" (bytes.fromHex text);

decodes (encoding: Encoding) (data: String) (expected: Result String Int) : () =
  test.equal (toString expected) (toString (bytes.decode encoding (hex data)));

every = bytes.fromArray (array.range 0 256);

readsBack (data: Bytes) : Bool =
  option.map bytes.toHex (bytes.fromBase64 (bytes.toBase64 data)) == Some (bytes.toHex data)
    && bytes.equal (hex (bytes.toHex data)) data;

encodes (encoding: Encoding) (text: String) : Bool =
  match bytes.encode encoding text with
  | Ok data => bytes.decode encoding data == Ok text
  | Err _ => false;

test.assert (array.all (\count -> readsBack (bytes.drop count every)) (array.range 0 257)) >>
test.equal
  "[\"\"; \"Zg==\"; \"Zm8=\"; \"Zm9v\"]"
  (toString (array.map (\it -> bytes.toBase64 (bytes.fromText it)) [""; "f"; "fo"; "foo"])) >>
test.assert (array.all (\it -> option.isNone (bytes.fromBase64 it)) [
  "=";
  "====";
  "Z===";
  "Zg=a";
  "Zg==Zg==";
  "é";
]) >>
decodes Utf8 "efbbbf 61" (Ok "a") >>
decodes Utf8 "efbbbf 61 eda080" (Err 4) >>
decodes Utf8 "61 f09f98" (Err 1) >>
decodes (Utf16 LittleEndian) "fffe 3dd8 00de" (Ok "😀") >>
decodes (Utf16 BigEndian) "0061 d83d 0061" (Err 2) >>
decodes (Utf16 BigEndian) "0061 de00" (Err 2) >>
decodes (Utf16 BigEndian) "0061 00" (Err 2) >>
decodes Latin1 "80 ff" (Ok "\u{80}ÿ") >>
decodes Windows1252 "80 9f 81" (Err 2) >>
test.assert (array.all (\it -> encodes it "a\u{0}é€😀") [
  Utf8;
  Utf16 LittleEndian;
  Utf16 BigEndian;
]) >>
test.assert (
  encodes Windows1252 "“é€”" && encodes Latin1 "\u{80}ÿ" && not (encodes Windows1252 "\u{80}")
) >>
test.assert (bytes.signed BigEndian 8 0 (hex "ffffffffffffffff") == Some (-1)) >>
test.assert (bytes.unsigned BigEndian 8 0 (hex "ffffffffffffffff") == None) >>
test.assert (
  bytes.unsigned LittleEndian 8 0 (hex "ffffffffffffff3f") == Some 4611686018427387903
) >>
test.assert (bytes.signed BigEndian 8 0 (hex "4000000000000000") == None) >>
test.assert (
  bytes.unsigned BigEndian 2 255 every == None && bytes.unsigned BigEndian 1 (-1) every == None
) >>
-- Neither growing nor shrinking a byte at a time takes quadratic time.
letrec total (data: Bytes) (sum: Int) : Int =
  if bytes.isEmpty data then sum else total (bytes.drop 1 data) (sum + bytes.at 0 data)
in
test.equalInt 128000000 (total (bytes.concat (array.repeat 1000000 (hex "80"))) 0)
