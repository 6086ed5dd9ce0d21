-- Buffered streams of text: standard input, output and error, and the files that `std.fs` opens.
-- `print` and `println` are in the prelude.
--
-- A reader takes UTF-8, or UTF-16 that starts with a byte-order mark; it drops the mark, and turns
-- whatever is ill-formed into U+FFFD, as `firstReplaced` tells. A writer writes UTF-8. Opening,
-- flushing and closing report errors as values. A stream that cannot be read once it is open, or
-- standard output that cannot be written, is a run-time failure. Times are linear in the text.

-- Why the system refused something. `message` is for people, and names the path. `kind` is one of
-- `"not found"`, `"permission denied"`, `"already exists"`, `"is a directory"`,
-- `"not a directory"`, `"not empty"`, `"no space"` and `"other"`.
type Error = { kind: String; message: String };

-- A source of text.
foreign type Reader;

-- A destination for text.
foreign type Writer;

private pure foreign "cp_std_reader_standard" standardReader : () -> Reader;
private pure foreign "cp_std_writer_standard" standardWriter : Int -> Writer;
private foreign "cp_std_reader_at_end" atEnd : Reader -> Bool;
private foreign "cp_std_reader_line" nextLine : Reader -> String;
private foreign "cp_std_reader_chunk" nextChunk : Reader -> String;
private foreign "cp_std_reader_first_replaced" replacedAt : Reader -> [Int];
private foreign "cp_std_writer_flush" flushWriter : Writer -> ();
private foreign "cp_std_writer_close" closeAndFlush : Writer -> ();
private foreign "cp_std_take_error" takeError : () -> [String];

private outcome () : Result () Error =
  match takeError () with
  | [kind; message] => Err { kind; message }
  | _ => Ok ();

-- Standard input. Standard output is flushed before it is read, so a prompt shows.
stdin : Reader = standardReader ();

-- Standard output, the stream that `print` writes to.
stdout : Writer = standardWriter 1;

-- Standard error, which is not buffered. Standard output is flushed before it is written.
stderr : Writer = standardWriter 2;

-- The next line without its end, which is LF or CRLF, or nothing at the end of the stream.
--
--     ignore (fs.writeText "in.txt" "one\r\ntwo") >>
--     result.map (\r -> [io.readLine r; io.readLine r; io.readLine r]) (fs.openReader "in.txt")
--       --> { value = [{ value = "one" }; { value = "two" }; ()] }
readLine (reader: Reader) : Option String = if atEnd reader then None else Some (nextLine reader);

-- The next piece of the stream, or nothing at its end. A piece has some thousands of characters and
-- ends with white space or with the stream, unless a word is over a megabyte long. So any input can
-- be read word by word in bounded memory, however long its lines.
--
--     ignore (fs.writeText "in.txt" "to be\n") >>
--     result.map io.readChunk (fs.openReader "in.txt")  --> { value = { value = "to be\n" } }
readChunk (reader: Reader) : Option String = if atEnd reader then None else Some (nextChunk reader);

-- The rest of the stream.
--
--     ignore (fs.writeText "in.txt" "a\nb\n") >>
--     result.map (\r -> ignore (io.readLine r) >> io.readAll r) (fs.openReader "in.txt")
--       --> { value = "b\n" }
foreign "cp_std_reader_all" readAll : Reader -> String;

-- Combines the remaining lines in order, holding one at a time.
--
--     ignore (fs.writeText "in.txt" "a\nb\n") >>
--     result.map (\r -> io.foldLines (\n (_: String) -> n + 1) 0 r) (fs.openReader "in.txt")
--       --> { value = 2 }
foldLines B (f: B -> String -> B) (initial: B) (reader: Reader) : B =
  if atEnd reader then initial else foldLines f (f initial (nextLine reader)) reader;

-- Calls `f` on each remaining line, holding one at a time.
--
--     let last = ref "" in
--     ignore (fs.writeText "in.txt" "a\nb\n") >>
--     ignore (result.map (io.forEachLine (\line -> last := line)) (fs.openReader "in.txt")) >>
--     !last
--       --> "b"
forEachLine (f: String -> ()) (reader: Reader) : () =
  if not (atEnd reader) then (f (nextLine reader) >> forEachLine f reader);

-- Calls `f` on each remaining piece, as `readChunk` gives them.
--
--     let words = ref 0 in
--     let tally (text: String) = words := !words + #(string.words text) in
--     ignore (fs.writeText "in.txt" (string.repeat 50000 "word ")) >>
--     ignore (result.map (io.forEachChunk tally) (fs.openReader "in.txt")) >> !words  --> 50000
forEachChunk (f: String -> ()) (reader: Reader) : () =
  if not (atEnd reader) then (f (nextChunk reader) >> forEachChunk f reader);

-- Where the text that has been read so far first had something ill-formed replaced, if it had.
-- Lines and columns count from 1. It takes constant time, and a closed reader still answers.
--
--     ignore (fs.writeBytes "in.txt" [97; 10; 98; 233]) >>
--     result.map (\r -> ignore (io.readAll r) >> io.firstReplaced r) (fs.openReader "in.txt")
--       --> { value = { value = { line = 2; column = 2 } } }
firstReplaced (reader: Reader) : Option { line: Int; column: Int } =
  match replacedAt reader with
  | [line; column] => Some { line; column }
  | _ => None;

-- Closes a reader, which is then at its end. One that is no longer reachable is closed in time.
--
--     ignore (fs.writeText "in.txt" "a") >>
--     result.map (\r -> io.closeReader r >> io.readAll r) (fs.openReader "in.txt")
--       --> { value = "" }
foreign "cp_std_reader_close" closeReader : Reader -> ();

-- Writes text. An error is kept for `flush` or `closeWriter` to give; if neither is called, it ends
-- the program when the writer is closed for it. Writing to a closed writer is a run-time failure.
--
--     let Ok writer <- fs.openWriter "out.txt" in
--     io.write "a" writer >>
--     let Ok () <- io.closeWriter writer in fs.readText "out.txt"  --> { value = "a" }
foreign "cp_std_writer_write" write : String -> Writer -> ();

-- Writes text and a line end, as `write` does.
--
--     let Ok writer <- fs.openWriter "out.txt" in
--     io.writeLine "a" writer >>
--     let Ok () <- io.flush writer in fs.readText "out.txt"  --> { value = "a\n" }
foreign "cp_std_writer_write_line" writeLine : String -> Writer -> ();

-- Hands what has been written to the system.
--
--     io.flush io.stdout  --> { value = () }
flush (writer: Writer) : Result () Error = flushWriter writer >> outcome ();

-- Flushes and closes a writer. One that is no longer reachable is closed in time, and any that are
-- open when the program ends. The standard streams are only flushed.
--
--     result.andThen io.closeWriter (fs.openWriter "out.txt")  --> { value = () }
closeWriter (writer: Writer) : Result () Error = closeAndFlush writer >> outcome ();

-- Whether standard input is a terminal, where a person types.
foreign "cp_std_reader_is_terminal" isInteractive : () -> Bool;

-- Whether a writer is a terminal, where a person reads.
--
--     result.map io.isTerminal (fs.openWriter "out.txt")  --> { value = false }
foreign "cp_std_writer_is_terminal" isTerminal : Writer -> Bool;
