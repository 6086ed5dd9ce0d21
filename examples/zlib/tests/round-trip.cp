--| Pass
import std.array;
import std.option;
import std.string;
import std.test;
import std.utf8;
import zlib;

text = string.repeat 10000 "naïve ";
packed = zlib.compress 9 (utf8.encode text);

test.equalInt 0xCBF43926 (zlib.crc32 (utf8.encode "123456789")) >>
test.assert (#packed < 500) >>
test.equal text (utf8.decode (option.expect "it is sound" (zlib.decompress packed))) >>
test.equal "{ value = [] }" (toString (zlib.decompress (zlib.compress 0 []))) >>
test.assert (option.isNone (zlib.decompress (array.take 40 packed))) >>
test.assert (option.isNone (zlib.decompress (packed ++ [1]))) >>
test.assert (option.isNone (zlib.decompress []))
