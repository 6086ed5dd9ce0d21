-- Files and directories. Whatever the system refuses is an `io.Error`. Text is read as `std.io`
-- describes, and written as UTF-8. In a name, a byte that is not UTF-8 is listed as U+FFFD and an
-- invisible character that says which byte it was, so every name that is listed can be opened.

import std.array;
import std.io;
import std.path;
import std.string;

-- What is known of a file: its size in bytes, and its last change in seconds since 1970.
type Info = { isFile: Bool; isDirectory: Bool; size: Int; modified: Double };

-- Each of these records an error for `takeError` if it fails, and then gives an empty value.
private foreign "cp_std_take_error" takeError : () -> [String];
private foreign "cp_std_reader_open" reader : String -> io.Reader;
private foreign "cp_std_reader_text" textOf : String -> String;
private foreign "cp_std_reader_bytes" bytesOf : String -> [Int];
private foreign "cp_std_writer_open" writer : Bool -> String -> io.Writer;
private foreign "cp_std_writer_write_bytes" putBytes : [Int] -> io.Writer -> ();
private foreign "cp_std_fs_status" status : Bool -> String -> [Double];
private foreign "cp_std_fs_list" names : String -> [String];
private foreign "cp_std_fs_create_directory" makeDirectory : String -> ();
private foreign "cp_std_fs_remove" unlink : String -> ();
private foreign "cp_std_fs_rename" move : String -> String -> ();
private foreign "cp_std_fs_copy" duplicate : String -> String -> ();
private foreign "cp_std_fs_real_path" resolved : String -> String;
private pure foreign "cp_std_math_to_int" toInt : Double -> Int;

private outcome A (value: A) : Result A io.Error =
  match takeError () with
  | [kind; message] => Err { kind; message }
  | _ => Ok value;

-- Opens a file, to read it a little at a time.
--
--     result.mapError (\e -> e.kind) (result.map io.readAll (fs.openReader "."))
--       --> { error = "is a directory" }
openReader (file: String) : Result io.Reader io.Error = outcome (reader file);

-- Creates or empties a file, to write it a little at a time.
--
--     result.isOk (fs.openWriter "no/such/directory.txt")  --> false
openWriter (file: String) : Result io.Writer io.Error = outcome (writer false file);

-- Opens or creates a file, to write at its end.
--
--     result.andThen io.closeWriter (fs.openAppender "log.txt")  --> { value = () }
openAppender (file: String) : Result io.Writer io.Error = outcome (writer true file);

-- The whole text of a file.
--
--     result.mapError (\e -> e.message) (fs.readText "missing.txt")
--       --> { error = "cannot read missing.txt: No such file or directory" }
readText (file: String) : Result String io.Error = outcome (textOf file);

-- The bytes of a file, each from 0 to 255.
--
--     ignore (fs.writeText "a.txt" "é") >> fs.readBytes "a.txt"  --> { value = [195; 169] }
readBytes (file: String) : Result [Int] io.Error = outcome (bytesOf file);

private writeWith (f: io.Writer -> ()) (opened: Result io.Writer io.Error) : Result () io.Error =
  let Ok to <- opened in f to >> io.closeWriter to;

-- Creates a file with the text, or replaces what it holds.
--
--     ignore (fs.writeText "a.txt" "hello") >> fs.readText "a.txt"  --> { value = "hello" }
writeText (file: String) (text: String) : Result () io.Error =
  -- The text is evaluated first, so that a failure in it does not leave the file emptied.
  let evaluated = identity text in
  writeWith (io.write evaluated) (openWriter file);

-- Adds text to the end of a file, which is created if it is missing.
--
--     ignore (fs.appendText "b.txt" "a") >> ignore (fs.appendText "b.txt" "b") >>
--     fs.readText "b.txt"
--       --> { value = "ab" }
appendText (file: String) (text: String) : Result () io.Error =
  writeWith (io.write text) (openAppender file);

-- Creates a file with the bytes, or replaces what it holds. A number that is not from 0 to 255 is a
-- run-time failure.
--
--     ignore (fs.writeBytes "a.txt" [255; 254; 104; 0; 105; 0]) >> fs.readText "a.txt"
--       --> { value = "hi" }
writeBytes (file: String) (bytes: [Int]) : Result () io.Error =
  if array.all (\byte -> byte >= 0 && byte < 256) bytes then
    writeWith (putBytes bytes) (openWriter file)
  else error "fs.writeBytes was given a number that is not a byte";

private describe (followLinks: Bool) (file: String) : Result Info io.Error =
  let Ok facts <- outcome (status followLinks file) in
  Ok {
    isFile = facts !! 0 != 0.0;
    isDirectory = facts !! 1 != 0.0;
    size = toInt (facts !! 2);
    modified = facts !! 3;
  };

private holds (test: Info -> Bool) (result: Result Info io.Error) : Bool =
  match result with
  | Ok facts => test facts
  | Err _ => false;

-- What is known of a file or a directory, after following symbolic links.
--
--     ignore (fs.writeText "a.txt" "é") >> result.map (\i -> i.size) (fs.info "a.txt")
--       --> { value = 2 }
info (file: String) : Result Info io.Error = describe true file;

-- Whether anything can be found at the path.
--
--     fs.exists "missing"  --> false
exists (file: String) : Bool = holds (\_ -> true) (info file);

-- Whether the path leads to an ordinary file.
--
--     fs.isFile "."  --> false
isFile (file: String) : Bool = holds (\facts -> facts.isFile) (info file);

-- Whether the path leads to a directory.
--
--     fs.isDirectory "."  --> true
isDirectory (file: String) : Bool = holds (\facts -> facts.isDirectory) (info file);

-- Creates a directory and any that are missing above it. One that exists already is no error.
--
--     ignore (fs.createDirectory "site/posts") >> fs.isDirectory "site"  --> true
createDirectory (directory: String) : Result () io.Error = outcome (makeDirectory directory);

-- The names in a directory, sorted, without `.` and `..`.
--
--     ignore (fs.writeText "site/index.txt" "") >> fs.list "site"
--       --> { value = ["index.txt"; "posts"] }
list (directory: String) : Result [String] io.Error =
  outcome (array.sort string.compare (names directory));

private isRealDirectory (file: String) : Bool =
  holds (\facts -> facts.isDirectory) (describe false file);

-- Combines the paths in a directory in order, up to the first error.
private foldDirectory B
    (f: B -> String -> Result B io.Error)
    (initial: B)
    (directory: String)
    : Result B io.Error =
  let step (result: Result B io.Error) (name: String) : Result B io.Error =
    let Ok state <- result in f state (path.join directory name)
  in
  let Ok entries <- list directory in
  array.foldLeft step (Ok initial) entries;

private filesIn (found: [String]) (directory: String) : Result [String] io.Error =
  let step (files: [String]) (file: String) : Result [String] io.Error =
    if isRealDirectory file then filesIn files file else Ok (files ++ [file])
  in
  foldDirectory step found directory;

-- The paths of everything but directories under a directory, at any depth, in the order of `list`.
-- A symbolic link is listed and not followed.
--
--     ignore (fs.writeText "site/posts/first.txt" "") >> fs.walk "site"
--       --> { value = ["site/index.txt"; "site/posts/first.txt"] }
walk (directory: String) : Result [String] io.Error = filesIn [] directory;

-- Copies the bytes of a file, replacing what `to` holds.
--
--     ignore (fs.writeText "a.txt" "x") >> ignore (fs.copy "a.txt" "c.txt") >> fs.readText "c.txt"
--       --> { value = "x" }
copy (from: String) (to: String) : Result () io.Error = outcome (duplicate from to);

-- Moves a file or a directory within one file system. A file at `to` is replaced in a single step.
--
--     ignore (fs.rename "c.txt" "d.txt") >> [fs.exists "c.txt"; fs.exists "d.txt"]
--       --> [false; true]
rename (from: String) (to: String) : Result () io.Error = outcome (move from to);

-- Removes a file, a symbolic link or an empty directory.
--
--     result.mapError (\e -> e.kind) (fs.remove "site")  --> { error = "not empty" }
remove (file: String) : Result () io.Error = outcome (unlink file);

-- Removes a file, or a directory with all that it holds. It does not follow symbolic links, and
-- refuses a path that ends with `.` or `..`, or is the root.
--
--     ignore (fs.removeAll "site") >> fs.exists "site"  --> false
removeAll (file: String) : Result () io.Error =
  match path.name file with
  | "" | "." | ".." => Err { kind = "other"; message = "cannot remove \(file): it has no name" }
  | name =>
    let target = path.join (path.directory file) name in
    if isRealDirectory target then
      let Ok () <- foldDirectory (\() -> removeAll) () target in remove target
    else remove file;

-- The absolute path of something that exists, without symbolic links, `.` or `..`. That of `"."` is
-- the current directory.
--
--     result.map path.isAbsolute (fs.realPath ".")  --> { value = true }
realPath (file: String) : Result String io.Error = outcome (resolved file);
