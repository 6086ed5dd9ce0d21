-- Binary data: immutable, and packed one byte a byte. Offsets count bytes from 0. Times are linear
-- in the data unless stated.
--
--     bytes.concat [bytes.fromText "BM"; bytes.fromInt bytes.LittleEndian 4 1078] |> bytes.toHex
--       --> "424d36040000"

import std.array;
import std.fs;
import std.int;
import std.io;
import std.string;

-- A row of bytes, each from 0 to 255.
foreign type Bytes;

-- Whether an integer's lowest or highest byte comes first.
type Order = | LittleEndian | BigEndian;

-- A way to write text as bytes.
type Encoding = | Utf8 | Utf16 Order | Latin1 | Windows1252;

private pure foreign "cp_std_bytes_find" search : Bytes -> Int -> Bytes -> Int;
private pure foreign "cp_std_bytes_integer" integer : Bool -> Bool -> Int -> Int -> Bytes -> [Int];
private pure foreign "cp_std_bytes_of_integer" ofInteger : Bool -> Int -> Int -> Bytes;
private pure foreign "cp_std_bytes_to_digits" toDigits : String -> Int -> Bytes -> String;
private pure foreign "cp_std_bytes_from_digits" fromDigits : String -> Int -> String -> [Bytes];
private pure foreign "cp_std_bytes_well_formed" wellFormed : Int -> Bytes -> Int;
private pure foreign "cp_std_bytes_decode" decoded : Int -> Bytes -> String;
private pure foreign "cp_std_bytes_encode" encoded : Int -> String -> Bytes;
private foreign "cp_std_reader_assume" assume : Int -> io.Reader -> ();
private foreign "cp_std_reader_binary_file" contentsOf : String -> Bytes;
private foreign "cp_std_take_error" takeError : () -> [String];

-- The bytes of a text in UTF-8.
--
--     bytes.toArray (bytes.fromText "né")  --> [110; 195; 169]
pure foreign "cp_std_bytes_of_text" fromText : String -> Bytes;

-- No bytes.
--
--     bytes.length bytes.empty  --> 0
empty : Bytes = fromText "";

-- The bytes with these values. A number that is not from 0 to 255 is a run-time failure.
--
--     bytes.toHex (bytes.fromArray [0; 255])  --> "00ff"
pure foreign "cp_std_bytes_from_array" fromArray : [Int] -> Bytes;

-- The value of each byte.
--
--     bytes.toArray (bytes.fromArray [0; 255])  --> [0; 255]
pure foreign "cp_std_bytes_to_array" toArray : Bytes -> [Int];

-- The number of bytes, in constant time.
--
--     bytes.length (bytes.fromText "né")  --> 3
pure foreign "cp_std_bytes_length" length : Bytes -> Int;

-- Whether there are no bytes, in constant time.
--
--     bytes.isEmpty bytes.empty  --> true
isEmpty (data: Bytes) : Bool = length data == 0;

-- The byte at an offset, in constant time. An offset out of range is a run-time failure.
--
--     bytes.at 1 (bytes.fromText "AB")  --> 66
pure foreign "cp_std_bytes_at" at : Int -> Bytes -> Int;

-- The byte at an offset, if there is one, in constant time.
--
--     bytes.get 2 (bytes.fromText "AB")  --> ()
get (offset: Int) (data: Bytes) : Option Int =
  if offset >= 0 && offset < length data then Some (at offset data) else None;

-- `slice from to data` is the bytes from `from` up to, but not including, `to`, as far as they
-- exist, in time linear in their number.
--
--     bytes.toArray (bytes.slice 1 9 (bytes.fromArray [7; 8; 9]))  --> [8; 9]
pure foreign "cp_std_bytes_slice" slice : Int -> Int -> Bytes -> Bytes;

-- The first `count` bytes, or all if there are fewer, in time linear in `count`.
--
--     bytes.toArray (bytes.take 1 (bytes.fromArray [7; 8]))  --> [7]
take (count: Int) (data: Bytes) : Bytes = slice 0 count data;

-- All but the first `count` bytes, in amortised time linear in `count`.
--
--     bytes.toArray (bytes.drop 1 (bytes.fromArray [7; 8]))  --> [8]
drop (count: Int) (data: Bytes) : Bytes = slice count (length data) data;

-- `append front back` joins two rows in amortised constant time. The first look into the result
-- takes linear time.
--
--     bytes.toHex (bytes.append (bytes.fromArray [1]) (bytes.fromArray [2]))  --> "0102"
pure foreign "cp_std_bytes_append" append : Bytes -> Bytes -> Bytes;

-- The pieces one after another.
--
--     bytes.length (bytes.concat (array.map bytes.fromText ["a"; "bc"]))  --> 3
concat (pieces: [Bytes]) : Bytes = array.foldLeft append empty pieces;

-- -1, 0 or 1 as the first row is before, equal to or after the second, byte by byte.
--
--     bytes.compare (bytes.fromArray [1; 255]) (bytes.fromArray [2])  --> -1
pure foreign "cp_std_string_compare" compare : Bytes -> Bytes -> Int;

-- Whether two rows have the same bytes.
--
--     bytes.equal (bytes.fromText "A") (bytes.fromArray [65])  --> true
equal (a: Bytes) (b: Bytes) : Bool = length a == length b && compare a b == 0;

-- A number, never negative, that is the same for equal rows. It may differ between versions.
--
--     bytes.hash (bytes.fromText "A") == bytes.hash (bytes.fromArray [65])  --> true
pure foreign "cp_std_string_hash" hash : Bytes -> Int;

-- Whether the data starts with `prefix`, in time linear in the prefix.
--
--     bytes.startsWith (bytes.fromText "%PDF") (bytes.fromText "%PDF-1.7")  --> true
startsWith (prefix: Bytes) (data: Bytes) : Bool = equal prefix (take (length prefix) data);

-- The first offset from `offset` on at which `part` stands.
--
--     bytes.find (bytes.fromArray [0]) 1 (bytes.fromArray [0; 7; 0])  --> { value = 2 }
find (part: Bytes) (offset: Int) (data: Bytes) : Option Int =
  let found = search part offset data in if found < 0 then None else Some found;

-- The integer in `width` bytes, from 1 to 8, at an offset, in constant time. There is none if the
-- data is too short, or no `Int` holds it.
--
--     bytes.unsigned bytes.BigEndian 2 1 (bytes.fromArray [9; 255; 254])  --> { value = 65534 }
unsigned (order: Order) (width: Int) (offset: Int) (data: Bytes) : Option Int =
  array.first (integer false (order == BigEndian) width offset data);

-- As `unsigned`, for an integer in two's complement.
--
--     bytes.signed bytes.LittleEndian 2 0 (bytes.fromArray [254; 255])  --> { value = -2 }
signed (order: Order) (width: Int) (offset: Int) (data: Bytes) : Option Int =
  array.first (integer true (order == BigEndian) width offset data);

-- An integer in `width` bytes, from 1 to 8, in constant time. One that fits neither with a sign nor
-- without is a run-time failure.
--
--     bytes.toHex (bytes.fromInt bytes.BigEndian 3 (-2))  --> "fffffe"
fromInt (order: Order) (width: Int) (number: Int) : Bytes =
  ofInteger (order == BigEndian) width number;

private hexadecimal = "0123456789abcdef";
private alphanumerics = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

-- Two hexadecimal digits for each byte.
--
--     bytes.toHex (bytes.fromText "é")  --> "c3a9"
toHex (data: Bytes) : String = toDigits hexadecimal 4 data;

-- The bytes that pairs of hexadecimal digits write, in either case. White space is skipped.
--
--     array.map (\it -> option.map bytes.toArray (bytes.fromHex it)) ["C3 a9"; "c"; "cg"]
--       --> [{ value = [195; 169] }; (); ()]
fromHex (text: String) : Option Bytes =
  let digits = string.concat (string.words text) in
  array.first (fromDigits (hexadecimal ++ string.toUpper hexadecimal) 4 digits);

-- The data in Base64, as RFC 4648 defines it, on one line.
--
--     bytes.toBase64 (bytes.fromText "tea?")  --> "dGVhPw=="
toBase64 (data: Bytes) : String =
  toDigits (alphanumerics ++ "+/") 6 data ++ string.repeat ((3 - length data % 3) % 3) "=";

-- The bytes that Base64 writes, in its usual alphabet or the one for URLs. White space is skipped,
-- and the padding may be left out.
--
--     array.map (\it -> option.map bytes.toHex (bytes.fromBase64 it)) ["/w=="; "_w"; "/w="; "A"]
--       --> [{ value = "ff" }; { value = "ff" }; (); ()]
fromBase64 (text: String) : Option Bytes =
  let digits = string.concat (string.words text) in
  let count = string.length digits in
  let padding =
    if count % 4 != 0 then 0
    else if string.endsWith "==" digits then 2
    else if string.endsWith "=" digits then 1
    else 0
  in
  string.take (count - padding) digits
  |> fromDigits (alphanumerics ++ "+/" ++ alphanumerics ++ "-_") 6
  |> array.first;

-- The number by which the library's C knows an encoding.
private numberOf (encoding: Encoding) : Int =
  match encoding with
  | Utf8 => 0
  | Utf16 LittleEndian => 1
  | Utf16 BigEndian => 2
  | Latin1 => 3
  | Windows1252 => 4;

private byteOrderMark (encoding: Encoding) : Bytes = encoded (numberOf encoding) "\u{FEFF}";

-- The encoding that a byte-order mark at the start names, if there is one, in constant time.
--
--     bytes.marked (bytes.fromArray [255; 254; 104; 0])  --> { value = Utf16 LittleEndian }
marked (data: Bytes) : Option Encoding =
  [Utf8; Utf16 LittleEndian; Utf16 BigEndian]
  |> array.find (\encoding -> startsWith (byteOrderMark encoding) data);

-- The text that the data holds, without the encoding's byte-order mark, or as an error the offset
-- of the first byte that is ill-formed.
--
--     let data = bytes.fromArray [99; 97; 102; 233] in
--     [bytes.decode bytes.Windows1252 data; bytes.decode bytes.Utf8 data]
--       --> [{ value = "café" }; { error = 3 }]
decode (encoding: Encoding) (data: Bytes) : Result String Int =
  let end = wellFormed (numberOf encoding) data in
  let mark = byteOrderMark encoding in
  let body = if startsWith mark data then drop (length mark) data else data in
  if end < length data then Err end else Ok (decoded (numberOf encoding) body);

-- The text in an encoding, with no byte-order mark, or as an error the index of the first character
-- that the encoding lacks.
--
--     [bytes.Windows1252; bytes.Latin1]
--     |> array.map (\encoding -> result.map bytes.toHex (bytes.encode encoding "5€"))
--       --> [{ value = "3580" }; { error = 1 }]
encode (encoding: Encoding) (text: String) : Result Bytes Int =
  let data = encoded (numberOf encoding) text in
  match encoding with
  | Latin1 | Windows1252 if length data < string.length text => Err (length data)
  | _ => Ok data;

-- Makes a reader take its text to be in an encoding, unless a byte-order mark names another. It
-- takes constant time, and is a run-time failure once the reader has been read.
--
--     ignore (fs.writeBytes "in.txt" [128; 53]) >>
--     let Ok reader <- fs.openReader "in.txt" in
--     bytes.decodeAs bytes.Windows1252 reader >> Ok (io.readAll reader)  --> { value = "€5" }
decodeAs (encoding: Encoding) (reader: io.Reader) : () = assume (numberOf encoding) reader;

-- `read count reader` is the next `count` bytes of a stream, or as many as are left. Bytes may
-- follow lines of UTF-8 in one stream.
--
--     ignore (fs.writeText "in.txt" "2\nabc") >>
--     let Ok reader <- fs.openReader "in.txt" in
--     Ok (io.readLine reader; bytes.toHex (bytes.read 2 reader))
--       --> { value = ({ value = "2" }; "6162") }
foreign "cp_std_reader_binary" read : Int -> io.Reader -> Bytes;

-- The rest of a stream.
--
--     ignore (fs.writeBytes "in.bin" [255; 254]) >>
--     result.map (\r -> bytes.toHex (bytes.readAll r)) (fs.openReader "in.bin")
--       --> { value = "fffe" }
readAll (reader: io.Reader) : Bytes = read int.largest reader;

-- Writes bytes, as `io.write` writes text.
--
--     let Ok writer <- fs.openWriter "out.bin" in
--     bytes.write (bytes.fromArray [0; 200]) writer >>
--     let Ok () <- io.closeWriter writer in fs.readBytes "out.bin"  --> { value = [0; 200] }
foreign "cp_std_writer_write_binary" write : Bytes -> io.Writer -> ();

-- The bytes of a file.
--
--     ignore (fs.writeText "in.txt" "é") >> result.map bytes.toHex (bytes.readFile "in.txt")
--       --> { value = "c3a9" }
readFile (file: String) : Result Bytes io.Error =
  let data = contentsOf file in
  match takeError () with
  | [kind; message] => Err { kind; message }
  | _ => Ok data;

-- Creates a file with the bytes, or replaces what it holds.
--
--     ignore (bytes.writeFile "out.bin" (bytes.fromText "hi")) >> fs.readText "out.bin"
--       --> { value = "hi" }
writeFile (file: String) (data: Bytes) : Result () io.Error =
  -- The data is evaluated first, so that a failure in it does not leave the file emptied.
  let evaluated = identity data in
  let Ok writer <- fs.openWriter file in
  write evaluated writer >> io.closeWriter writer;
