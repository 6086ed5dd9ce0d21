-- Builds a site: each Markdown file becomes a page, and the other files are copied.

import site;
import std.array;
import std.cli;
import std.fs;
import std.io;
import std.option;
import std.path;
import std.process;
import std.string;

program : cli.Program = {
  name = "sitegen";
  version = "0.1.0";
  about =
    "Writes a page for each .md file, and copies the other files but for hidden ones.\n"
      ++ "It reports broken links, and then ends with status 1.";
};

folders : cli.Description { source: String; output: String } =
  cli.operand "SOURCE" "the folder to read" cli.text (\source -> { source })
    , cli.operand "OUTPUT" "the folder to write" cli.text (\output -> { output });

complain (message: String) : () = io.writeLine "sitegen: \(message)" io.stderr;

stop (message: String) : Bot = complain message >> process.exit 1;

orStop A (outcome: Result A io.Error) : A =
  match outcome with
  | Ok value => value
  | Err { message } => stop message;

-- The path that a folder has, or will have once it is created.
resolved (folder: String) : String =
  if fs.exists folder then orStop (fs.realPath folder)
  else path.normalise (path.join (resolved (path.directory folder)) (path.name folder));

isWithin (outer: String) (inner: String) : Bool =
  let folder (it: String) = option.withDefault it (string.stripSuffix "/" it) ++ "/" in
  string.startsWith (folder outer) (folder inner);

readPage (file: String) : String =
  let reader = orStop (fs.openReader file) in
  let text = io.readAll reader in
  io.closeReader reader >>
  match io.firstReplaced reader with
  | Some { line; column } =>
    complain "\(file):\(line):\(column): the text is not valid UTF-8 or UTF-16; U+FFFD stands in" >>
    text
  | None => text;

build (source: String) (output: String) : () =
  let isShown (file: String) = not (array.any (string.startsWith ".") (path.parts file)) in
  let { accepted = pages; rejected = others } =
    orStop (fs.walk source)
    |> array.filterMap (path.relativeTo source)
    |> array.filter isShown
    |> array.partition (\file -> path.extension file == "md")
  in
  let entries =
    array.map (\file -> site.entry file (readPage (path.join source file))) pages |> site.withIndex
  in
  let place (file: String) (write: String -> Result () io.Error) : () =
    let to = path.join output file in
    orStop (fs.createDirectory (path.directory to)) >> orStop (write to)
  in
  let refuseClash (file: String) : () =
    let html = path.withExtension "html" file in
    if fs.exists (path.join source html) then stop "\(file) would take the place of \(html)"
  in
  let broken = site.brokenLinks others entries in
  array.forEach refuseClash pages >>
  array.forEach (\it -> place it.file (\to -> fs.writeText to (site.render it))) entries >>
  array.forEach (\file -> place file (fs.copy (path.join source file))) others >>
  println "pages written: \(#entries), files copied: \(#others)" >>
  array.forEach complain broken >>
  if #broken > 0 then process.exit 1;

let chosen = cli.parse program folders in
let (source; output) = (orStop (fs.realPath chosen.source); resolved chosen.output) in
if isWithin source output || isWithin output source then
  cli.refuse program "neither folder may lie within the other"
else build source output
