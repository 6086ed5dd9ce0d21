-- Builds a site: each Markdown file becomes a page, and the other files are copied.

import site (Entry);
import std.array;
import std.fs;
import std.io;
import std.option;
import std.path;
import std.process;
import std.result;
import std.string;

usage : String =
  "usage: sitegen SOURCE OUTPUT\n\n"
    ++ "Writes a page to the folder OUTPUT for each .md file under SOURCE, and copies the other files\n"
    ++ "but for hidden ones. It reports broken links, and then ends with status 1.";

complain (message: String) : () = io.writeLine ("sitegen: " ++ message) io.stderr;

stop (status: Int) (message: String) : Bot = complain message >> process.exit status;

orStop A (outcome: Result A io.Error) : A =
  switch outcome as found
    case Ok A => found.value
    case Err io.Error => stop 1 found.error.message;

-- The path that a folder has, or will have once it is created.
resolved (folder: String) : String =
  if fs.exists folder then orStop (fs.realPath folder)
  else path.normalise (path.join (resolved (path.directory folder)) (path.name folder));

isWithin (outer: String) (inner: String) : Bool =
  let folder (it: String) = option.withDefault it (string.stripSuffix "/" it) ++ "/" in
  string.startsWith (folder outer) (folder inner);

build (source: String) (output: String) : () =
  let isShown (file: String) = not (array.any (string.startsWith ".") (path.parts file)) in
  let files =
    array.filter isShown (array.filterMap (path.relativeTo source) (orStop (fs.walk source)))
  in
  let sorted = array.partition (\(file: String) -> path.extension file == "md") files in
  let read (file: String) = site.entry file (orStop (fs.readText (path.join source file))) in
  let entries = site.withIndex (array.map read sorted.accepted) in
  let place (file: String) (write: String -> Result () io.Error) : () =
    let to = path.join output file in
    orStop (result.andThen (\_ -> write to) (fs.createDirectory (path.directory to)))
  in
  let broken = site.brokenLinks sorted.rejected entries in
  let refuseClash (file: String) : () =
    if fs.exists (path.join source (path.withExtension "html" file)) then
      stop 1 (file ++ " would take the place of " ++ path.withExtension "html" file)
    else ()
  in
  array.forEach refuseClash sorted.accepted >>
  array.forEach (\(it: Entry) -> place it.file (\to -> fs.writeText to (site.render it))) entries >>
  array.forEach (\(file: String) -> place file (fs.copy (path.join source file))) sorted.rejected >>
  println (
    "pages written: " ++ toString (#entries) ++ ", files copied: " ++ toString (#sorted.rejected)
  ) >>
  array.forEach complain broken >>
  if #broken > 0 then process.exit 1 else ();

let arguments = process.arguments in
if array.any (\(it: String) -> it == "-h" || it == "--help") arguments then println usage
else if #arguments != 2 then stop 2 ("expected two folders\n" ++ usage)
else
  let source = orStop (fs.realPath (arguments !! 0)) in
  let output = resolved (arguments !! 1) in
  if isWithin source output || isWithin output source then
    stop 2 "neither folder may lie within the other"
  else build source output
