-- Compresses a file to one that gzip can read, or back again with -d.

import std.cli;
import std.fs;
import std.io;
import std.process;
import zlib;

type Options = { decompresses: Bool; from: String; to: String };

description : cli.Description Options =
  cli.flag "-d --decompress" "undo the compression" (\decompresses -> { decompresses })
    , cli.operand "INPUT" "the file to read" cli.text (\from -> { from })
    , cli.operand "OUTPUT" "the file to write" cli.text (\to -> { to });

convert (chosen: Options) : Result () io.Error =
  let Ok data <- fs.readBytes chosen.from in
  match if chosen.decompresses then zlib.decompress data else Some (zlib.compress 6 data) with
  | Some changed => fs.writeBytes chosen.to changed
  | None => Err { kind = "other"; message = "\(chosen.from) is not one sound gzip stream" };

match cli.parse { name = "zlib"; about = "Compresses a file as gzip does." } description
  |> convert with
| Ok () => ()
| Err { message } => io.writeLine "zlib: \(message)" io.stderr >> process.exit 1
