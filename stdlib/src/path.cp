-- Paths as text, with `/` between their parts. Nothing here looks at the file system. Times are
-- linear in the path.

import std.array;
import std.string;

-- Whether the path starts at the root.
--
--     path.isAbsolute "/etc"  --> true
isAbsolute (path: String) : Bool = string.startsWith "/" path;

-- The names between the slashes.
--
--     path.parts "/usr//share/"  --> ["usr"; "share"]
parts (path: String) : [String] = string.split "/" path |> array.filter (\part -> part != "");

private assemble (absolute: Bool) (names: [String]) : String =
  if absolute then "/" ++ string.join "/" names
  else if #names == 0 then "."
  else string.join "/" names;

-- The path of `child` within `parent`. An absolute `child` is the result.
--
--     [path.join "docs" "a.md"; path.join "docs/" "a.md"; path.join "docs" "/tmp"]
--       --> ["docs/a.md"; "docs/a.md"; "/tmp"]
join (parent: String) (child: String) : String =
  if parent == "" || isAbsolute child then child
  else if child == "" || string.endsWith "/" parent then parent ++ child
  else "\(parent)/\(child)";

-- The last part, or `""` if there is none.
--
--     array.map path.name ["docs/a.md"; "docs/"; "/"]  --> ["a.md"; "docs"; ""]
name (path: String) : String =
  let names = parts path in if #names == 0 then "" else names !! (#names - 1);

-- The path without its last part.
--
--     array.map path.directory ["docs/a.md"; "a.md"; "/a"; "/"]  --> ["docs"; "."; "/"; "/"]
directory (path: String) : String =
  let names = parts path in assemble (isAbsolute path) (array.take (#names - 1) names);

-- The last part without its extension and the dot before that.
--
--     array.map path.stem ["docs/a.tar.gz"; ".profile"; ".."]  --> ["a.tar"; ".profile"; ".."]
stem (path: String) : String =
  let last = name path in
  match string.lastIndexOf "." last with
  | Some dot if dot > 0 && last != ".." => string.take dot last
  | _ => last;

-- What follows the last dot of the last part, or `""`. A dot at its start does not count.
--
--     array.map path.extension ["a.tar.gz"; ".profile"; "v1.2/notes"]  --> ["gz"; ""; ""]
extension (path: String) : String = string.drop (string.length (stem path) + 1) (name path);

-- The path with another extension, or with none if `replacement` is empty.
--
--     path.withExtension "html" "posts/first.md"  --> "posts/first.html"
withExtension (replacement: String) (path: String) : String =
  let names = parts path in
  let last = if replacement == "" then stem path else "\(stem path).\(replacement)" in
  if #names == 0 then path
  else assemble (isAbsolute path) (array.set (#names - 1) last names);

private normalParts (path: String) : [String] =
  let step (name: String) (skip: Int; names: [String]) =
    match name with
    | "." => (skip; names)
    | ".." => (skip + 1; names)
    | _ => if skip > 0 then (skip - 1; names) else (0; [name] ++ names)
  in
  let (skip; names) = array.foldRight step (0; [] : [String]) (parts path) in
  if isAbsolute path then names else array.repeat skip ".." ++ names;

-- The path without `.`, repeated slashes, or any `..` that follows a name. With symbolic links on
-- the way it may lead elsewhere; `fs.realPath` follows them.
--
--     array.map path.normalise ["a/./b//../c/"; "a/../.."; "/.."; ""]  --> ["a/c"; ".."; "/"; "."]
normalise (path: String) : String = assemble (isAbsolute path) (normalParts path);

-- The way from the directory `base` to `path`, if their text settles it.
--
--     path.relativeTo "site/posts" "site/style.css"  --> { value = "../style.css" }
--     path.relativeTo "/site" "style.css"  --> ()
relativeTo (base: String) (path: String) : Option String =
  let from = normalParts base in
  let to = normalParts path in
  letrec shared (count: Int) : Int =
    if count < #from && count < #to && from !! count == to !! count then shared (count + 1)
    else count
  in
  let common = shared 0 in
  if isAbsolute base != isAbsolute path || common < #from && from !! common == ".." then None
  else
    let up = array.repeat (#from - common) ".." in
    Some (assemble false (up ++ array.drop common to));
