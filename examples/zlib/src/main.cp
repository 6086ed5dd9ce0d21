-- Compresses a file to one that gzip can read, or back again with -d.

import std.fs;
import std.io;
import std.option;
import std.process;
import std.result;
import zlib;

convert (change: [Int] -> Option [Int]) (from: String) (to: String) : () =
  let changed (bytes: [Int]) : Result [Int] io.Error =
    option.toResult
      { kind = "other"; message = from ++ " is not one sound gzip stream" }
      (change bytes)
  in
  switch result.andThen (fs.writeBytes to) (result.andThen changed (fs.readBytes from)) as outcome
    case Ok () => ()
    case Err io.Error =>
      io.writeLine ("zlib: " ++ outcome.error.message) io.stderr >> process.exit 1;

let arguments = process.arguments in
if #arguments == 3 && arguments !! 0 == "-d" then
  convert zlib.decompress (arguments !! 1) (arguments !! 2)
else if #arguments == 2 && arguments !! 0 != "-d" then
  convert (\bytes -> some (zlib.compress 6 bytes)) (arguments !! 0) (arguments !! 1)
else io.writeLine "usage: zlib [-d] INPUT OUTPUT" io.stderr >> process.exit 2
