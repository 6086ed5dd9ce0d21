-- Lays pages out as a site, and checks the links between them. Paths start at the site's root.

import markup;
import page (Page, Section);
import std.array;
import std.doc (element, escapeHtml);
import std.int;
import std.option;
import std.path;
import std.set;
import std.string;
import std.utf8;

-- A page, and the path of its HTML.
type Entry = { file: String; title: String; body: Page };

-- The entry for a Markdown file. Its title is its first heading, or else its name.
entry (source: String) (text: String) : Entry =
  let body = markup.read @Page page.language text in
  let title = if #body.outline == 0 then path.stem source else (body.outline !! 0).title in
  { file = path.withExtension "html" source; title; body };

private urlOf (file: String) : String =
  string.replace "%" "%25" file
  |> string.replace "#" "%23"
  |> string.replace "?" "%3F"
  |> string.replace ":" "%3A";

private fileOf (url: String) : String =
  let pieces = string.split "%" url in
  let bytes (piece: String) : [Int] =
    match int.parseRadix 16 (string.take 2 piece) with
    | Some byte => [byte] ++ utf8.encode (string.drop 2 piece)
    | None => utf8.encode ("%" ++ piece)
  in
  utf8.decode (utf8.encode (pieces !! 0) ++ array.flatMap bytes (array.drop 1 pieces));

-- The entries, with an index of them all unless one of them is the index.
withIndex (entries: [Entry]) : [Entry] =
  open page.language in
  let link (it: Entry) = Link (urlOf it.file) (Str it.title) in
  if array.any (\(it: Entry) -> it.file == "index.html") entries then entries
  else entries ++ [
    {
      file = "index.html";
      title = "Index";
      body = `\Heading(1)[Index]\Bullets(array.map link entries)`;
    };
  ];

private contents (sections: [Section]) : String =
  open page.language in
  let link (it: Section) = Link ("#" ++ page.anchor it.title) (Str it.title) in
  let main = array.filter (\(it: Section) -> it.level == 2) sections in
  if #main < 2 then "" else element "nav" [] (Bullets (array.map link main)).html ++ "\n";

private style : String =
  "body { max-width: 42rem; margin: 2rem auto; padding: 0 1rem; font: 1rem/1.5 system-ui } "
    ++ "aside, pre { padding: 0.75rem; background: #8882; overflow-x: auto } img { max-width: 100% }";

-- The whole HTML file of an entry.
render (it: Entry) : String =
  open page.language in
  let home = string.repeat (#(path.parts it.file) - 1) "../" ++ "index.html" in
  "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n"
    ++ "<meta name=\"viewport\" content=\"width=device-width\">\n"
    ++ element "title" [] (escapeHtml it.title)
    ++ "\n"
    ++ element "style" [] style
    ++ "\n"
    ++ element "header" [] (doc.toHtml `\Link(home)[Home]`)
    ++ "\n"
    ++ contents it.body.outline
    ++ element "main" [] ("\n" ++ doc.toHtml it.body)
    ++ "\n";

-- A message for each link within the site that leads to no entry, heading or other file.
brokenLinks (otherFiles: [String]) (entries: [Entry]) : [String] =
  let places (it: Entry) =
    [it.file] ++ array.map (\(s: Section) -> "\(it.file)#\(page.anchor s.title)") it.body.outline
  in
  let known = set.fromArray string.compare (otherFiles ++ array.flatMap places entries) in
  let leadsSomewhere (from: String) (url: String) : Bool =
    let parts = option.withDefault { before = url; after = "" } (string.splitOnce "#" url) in
    let written = fileOf (string.split "?" parts.before !! 0) in
    let file =
      if written == "" then from
      else if path.isAbsolute written then "." ++ written
      else path.join (path.directory from) written
    in
    let fragment = if parts.after == "" then "" else "#" ++ fileOf parts.after in
    let exists (it: String) = set.contains (path.normalise it ++ fragment) known in
    if string.contains ":" parts.before || string.startsWith "//" url then
      option.isSome (doc.safeUrl url)
    else exists file || exists (path.join file "index.html")
  in
  let faults (it: Entry) =
    let broken = array.filter (\(url: String) -> not (leadsSomewhere it.file url)) it.body.links in
    array.map (\(url: String) -> "\(it.file): the link to \(url) is broken") broken
  in
  array.flatMap faults entries;
