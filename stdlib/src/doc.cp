-- Documents, written between backticks with the constructors of `Sig`, and rendered as HTML,
-- Markdown, LaTeX or plain text. Text stays text in each: it is escaped, a run of white space in
-- it is one space, and a control character becomes U+FFFD. Time is linear in the output for each
-- level of nesting.
--
--     greeting D = trait [self: doc.Sig<D>] => { page = `\Paragraph[Fish & \Emph[chips]]` };
--     both = (new greeting @(doc.Html & doc.Latex) , doc.html , doc.latex).page;
--     doc.toHtml both  --> "<p>Fish &amp; <em>chips</em></p>\n"
--     doc.toLatex both  --> "Fish \\& \\emph{chips}\n"
--
-- A new case is a trait for each format that it needs:
--
--     type KeySig<D> = { Key: String -> D };
--     keys = trait implements KeySig<doc.Html & doc.Text> => {
--       (Key name).html = doc.element "kbd" [] (doc.escapeHtml name);
--       (Key name).text = doc.inline "[\(name)]";
--     };
--     open new doc.html , doc.text , keys in doc.toText `Press \Key("Esc").`  --> "Press [Esc].\n"
--
-- A new operation is a trait that implements `Sig`:
--
--     type Links = { links: [String] };
--     links = trait implements doc.Sig<Links> => {
--       (Link target _).links = [target];
--       (Comp front back).links = front.links ++ back.links;
--       _.links = [] : [String];
--     };
--     open new links in `\Link("a.html")[one] and \Link("b.html")[two]`.links
--       --> ["a.html"; "b.html"]

import std.array;
import std.char;
import std.int;
import std.string;
import std.utf8;

-- The parts of a document. Backticks use `Str`, `Endl` and `Comp`. From `Heading` on they are blocks,
-- of which `Quote` and the items of lists may hold other blocks.
--
-- `Link` and `Image` take a URL first, and show only their text if `safeUrl` refuses it. `Heading`
-- takes a level from 1 to 6, and `CodeBlock` the name of a language, which may be empty.
type Sig<D> = {
  Str: String -> D;
  Endl: D;
  Comp: D -> D -> D;
  Emph: D -> D;
  Strong: D -> D;
  Code: String -> D;
  Link: String -> D -> D;
  Image: String -> String -> D;
  Heading: Int -> D -> D;
  Paragraph: D -> D;
  Quote: D -> D;
  CodeBlock: String -> String -> D;
  Bullets: [D] -> D;
  Numbered: [D] -> D;
  Divider: D;
};

-- Puts what `replacement` gives in place of each character that `isSpecial` accepts.
private substitute (isSpecial: Int -> Bool) (replacement: Int -> String) (text: String) : String =
  letrec from (offset: Int) (done: String) : String =
    let stop = utf8.skipWhile (\code -> not (isSpecial code)) offset text in
    let read = done ++ utf8.slice offset stop text in
    if stop == utf8.size text then read
    else from (utf8.next stop text) (read ++ replacement (utf8.codeAt stop text))
  in
  from 0 "";

private isOneOf (ascii: String) (code: Int) : Bool =
  code < 128 && string.contains (char.text code) ascii;

private isControl (code: Int) : Bool =
  (code < 32 && code != 9 && code != 10) || (code >= 127 && code < 160);

-- The text with LF for each line end, and no other control character but tabs.
private printable (text: String) : String =
  substitute
    isControl
    (\code -> if code == 13 then "\n" else "\u{FFFD}")
    (string.replace "\r\n" "\n" text);

-- Printable text with one space for each run of white space.
private collapse (text: String) : String =
  let isSolid (code: Int) = code > 32 in
  let clean = printable text in
  let words = string.join " " (string.runs isSolid clean) in
  let spaceAt (offset: Int) = if isSolid (utf8.byteAt offset clean) then "" else " " in
  if clean == "" then ""
  else if words == "" then " "
  else spaceAt 0 ++ words ++ spaceAt (utf8.size clean - 1);

private percentEncode (code: Int) : String =
  let byte (value: Int) = "%" ++ string.padStart 2 "0" (string.toUpper (string.radix 16 value)) in
  string.concat (array.map byte (utf8.encode (char.text code)));

-- A URL with each character that could end an attribute or a link percent-encoded, if it is relative
-- or its scheme is `http`, `https`, `ftp`, `mailto` or `tel`.
--
--     doc.safeUrl "https://example.org/a b\"é"
--       --> { value = "https://example.org/a%20b%22%C3%A9" }
--     doc.safeUrl "JavaScript:alert(1)"  --> ()
safeUrl (url: String) : Option String =
  let stop = utf8.skipUntil ":/?#" 0 url in
  let scheme = string.toLower (utf8.slice 0 stop url) in
  let isKnown = array.contains equal scheme ["http"; "https"; "ftp"; "mailto"; "tel"] in
  let isUnsafe (code: Int) = code <= 32 || code >= 127 || isOneOf "\"'<>\\^`{|}()" code in
  if utf8.byteAt stop url == 58 && not isKnown then None
  else Some (substitute isUnsafe percentEncode url);

private withUrl A (url: String) (refused: A) (accepted: String -> A) : A =
  match safeUrl url with
  | Some target => accepted target
  | None => refused;

private languageName (language: String) : String =
  string.takeWhile
    (\code -> char.isAlphanumeric code || isOneOf "+-#_." code)
    (string.trim language);

-- Text for an element's content or a quoted attribute.
--
--     doc.escapeHtml "<a href='x'>"  --> "&lt;a href=&#39;x&#39;&gt;"
escapeHtml (text: String) : String =
  let entity (code: Int) =
    match code with
    | 34 => "&quot;"
    | 38 => "&amp;"
    | 39 => "&#39;"
    | 60 => "&lt;"
    | _ => "&gt;"
  in
  substitute
    (\code -> code == 34 || code == 38 || code == 39 || code == 60 || code == 62)
    entity
    (printable text);

-- An attribute of an HTML element.
type Attribute = { name: String; value: String };

private startTag (name: String) (attributes: [Attribute]) : String =
  let written (it: Attribute) = " \(it.name)=\"\(escapeHtml it.value)\"" in
  "<\(name)\(string.concat (array.map written attributes))>";

-- An element around `content`, which is HTML already. The values of attributes are escaped.
--
--     doc.element "b" [{ name = "id"; value = "\"" }] "x"  --> "<b id=\"&quot;\">x</b>"
element (name: String) (attributes: [Attribute]) (content: String) : String =
  startTag name attributes ++ content ++ "</\(name)>";

-- The operation that gives HTML.
type Html = { html: String };

private htmlList (name: String) (items: [Html]) : String =
  let line (item: Html) = element "li" [] item.html ++ "\n" in
  element name [] ("\n" ++ string.concat (array.map line items)) ++ "\n";

-- Implements `Html` for the cases of `Sig`.
html = trait implements Sig<Html> => {
  (Str text).html = escapeHtml (collapse text);
  (Endl).html = "<br>";
  (Comp front back).html = front.html ++ back.html;
  (Emph inner).html = element "em" [] inner.html;
  (Strong inner).html = element "strong" [] inner.html;
  (Code code).html = element "code" [] (escapeHtml code);
  (Link url inner).html =
    withUrl url inner.html (\target -> element "a" [{ name = "href"; value = target }] inner.html);
  (Image url description).html = withUrl url (escapeHtml description) (\source ->
    startTag "img" [{ name = "src"; value = source }; { name = "alt"; value = description }]);
  (Heading level title).html = element "h\(int.clamp 1 6 level)" [] title.html ++ "\n";
  (Paragraph inner).html = element "p" [] inner.html ++ "\n";
  (Quote inner).html = element "blockquote" [] inner.html ++ "\n";
  (CodeBlock language code).html =
    let name = languageName language in
    let class : [Attribute] =
      if name == "" then [] else [{ name = "class"; value = "language-" ++ name }]
    in
    element "pre" [] (element "code" class (escapeHtml code)) ++ "\n";
  (Bullets items).html = htmlList "ul" items;
  (Numbered items).html = htmlList "ol" items;
  (Divider).html = "<hr>\n";
};

-- The HTML of a document, for the body of a page.
toHtml (document: Html) : String = document.html;

-- Markup for the formats in which lines matter: running text and blocks, joined by `++`. Its
-- elements are this module's own, and may change; make them with `inline` and `block`.
type Flow = [{ isBlock: Bool; markup: String }];

-- Markup that runs on with its neighbours. A line end in it is a line break.
inline (markup: String) : Flow = [{ isBlock = false; markup }];

-- Markup that stands as it is, between blank lines.
block (markup: String) : Flow = [{ isBlock = true; markup }];

-- How a format lays out a flow. `separator` keeps apart two of a character in `fusing` that come
-- from different pieces; `lines` joins those of a paragraph, and `between` is the gap of blocks.
private type Layout = {
  fusing: String;
  separator: String;
  lines: [String] -> String;
  between: String -> String -> String;
};

-- The flow with each stretch of running text as one piece.
private strict gather (layout: Layout) (flow: Flow) : Flow =
  letrec from (index: Int) (run: String) (last: Int) (done: Flow) : Flow =
    if index == #flow then done ++ inline run
    else
      let markup = (flow !! index).markup in
      let first = utf8.byteAt 0 markup in
      if (flow !! index).isBlock then from (index + 1) "" (-1) (done ++ inline run ++ block markup)
      else if first < 0 then from (index + 1) run last done
      else
        let joined =
          if first != last then markup
          else if first == 32 then string.drop 1 markup
          else if isOneOf layout.fusing first then layout.separator ++ markup
          else markup
        in
        from (index + 1) (run ++ joined) (utf8.byteAt (utf8.size markup - 1) markup) done
  in
  from 0 "" (-1) [];

-- The text, and the spaces and line ends on each side of it.
private margins (text: String) : { before: String; core: String; after: String } =
  let start = utf8.skipAny " \n" 0 text in
  letrec back (stop: Int) : Int =
    if stop > start && isOneOf " \n" (utf8.byteAt (stop - 1) text) then back (stop - 1) else stop
  in
  let stop = back (utf8.size text) in
  {
    before = utf8.slice 0 start text;
    core = utf8.slice start stop text;
    after = utf8.slice stop (utf8.size text) text;
  };

-- Wraps each stretch of running text that is not blank, and leaves its margins outside.
private enclose (layout: Layout) (wrap: String -> String) (flow: Flow) : Flow =
  let each (piece: { isBlock: Bool; markup: String }) : Flow =
    let parts = margins piece.markup in
    if piece.isBlock || parts.core == "" then [piece]
    else inline (parts.before ++ wrap parts.core ++ parts.after)
  in
  array.flatMap each (gather layout flow);

-- As `enclose`, but a link with no text is kept.
private linked (layout: Layout) (wrap: String -> String) (flow: Flow) : Flow =
  let isBlank (piece: { markup: String }) = (margins piece.markup).core == "" in
  if array.all isBlank flow then flow ++ inline (wrap "") else enclose layout wrap flow;

private linesOf (markup: String) : [String] =
  array.map (\(line: String) -> (margins line).core) (string.split "\n" (margins markup).core);

-- The blocks and paragraphs of a flow, with no line end after the last.
private arrange (layout: Layout) (flow: Flow) : String =
  let finish (piece: { isBlock: Bool; markup: String }) =
    if piece.isBlock then piece.markup
    else if (margins piece.markup).core == "" then ""
    else layout.lines (linesOf piece.markup)
  in
  let blocks = array.filter (\(it: String) -> it != "") (array.map finish (gather layout flow)) in
  let placed (index: Int) (it: String) =
    if index == 0 then it else layout.between (blocks !! (index - 1)) it ++ it
  in
  string.concat (array.mapIndexed placed blocks);

private render (layout: Layout) (flow: Flow) : String =
  let body = arrange layout flow in if body == "" then "" else body ++ "\n";

private oneLine (layout: Layout) (flow: Flow) : String =
  let lines =
    array.flatMap (\(piece: { markup: String }) -> linesOf piece.markup) (gather layout flow)
  in
  string.join " " (array.filter (\(line: String) -> line != "") lines);

private prefixLines (first: String) (others: String) (text: String) : String =
  let each (index: Int) (line: String) =
    let prefix = if index == 0 then first else others in
    if line == "" then string.trimEnd prefix else prefix ++ line
  in
  string.join "\n" (array.mapIndexed each (string.split "\n" text));

private markedList (layout: Layout) (marker: Int -> String) (items: [Flow]) : Flow =
  let each (index: Int) (item: Flow) =
    prefixLines (marker index) (string.repeat (utf8.size (marker index)) " ") (arrange layout item)
  in
  block (string.join "\n" (array.mapIndexed each items));

private bullet (_: Int) : String = "- ";
private ordinal (index: Int) : String = "\(index + 1). ";

-- Code without its last line end.
private listing (code: String) : String =
  let clean = printable code in
  if string.endsWith "\n" clean then utf8.slice 0 (utf8.size clean - 1) clean else clean;

-- Text for running Markdown. What matters only at the start of a line is escaped by `toMarkdown`.
--
--     doc.escapeMarkdown "*a* [b]"  --> "\\*a\\* \\[b\\]"
escapeMarkdown (text: String) : String =
  let escaped =
    substitute (isOneOf "\\`*_[]<>&#|~$") (\code -> "\\" ++ char.text code) (collapse text)
  in
  if string.endsWith "!" escaped then utf8.slice 0 (utf8.size escaped - 1) escaped ++ "\\!"
  else escaped;

-- A line that cannot be taken for an item of a list or the underlining of a heading.
private guardLine (line: String) : String =
  let stop = utf8.skipWhile char.isDigit 0 line in
  let isMarker =
    stop < utf8.size line && isOneOf (if stop == 0 then "-+=:" else ".)") (utf8.byteAt stop line)
  in
  if isMarker then utf8.slice 0 stop line ++ "\\" ++ utf8.slice stop (utf8.size line) line
  else line;

private markdownLayout : Layout = {
  fusing = "*`";
  separator = "<!-- -->";
  lines (all: [String]) = string.join "\\\n" (array.map guardLine all);
  between (above: String) (below: String) =
    let both (marker: String) = string.startsWith marker above && string.startsWith marker below in
    if both "-" || both "1." then "\n\n<!-- -->\n\n" else "\n\n";
};

-- Stars count as emphasis only beside the right characters, so elsewhere it is an HTML element.
private emphasise (stars: String) (name: String) (core: String) : String =
  let isWordAt (text: String) = char.isAlphanumeric (char.code text) in
  if isWordAt core && isWordAt (string.reverse core) && not (string.contains "*" core) then
    stars ++ core ++ stars
  else element name [] core;

-- More backticks than stand together anywhere in the code.
private fence (least: Int) (code: String) : String =
  let longer (most: Int) (run: String) = max most (utf8.size run + 1) in
  string.repeat (array.foldLeft longer least (string.runs (\it -> it == 96) code)) "`";

private codeSpan (code: String) : String =
  let line = string.replace "\n" " " (printable code) in
  let touches (edge: String) = string.startsWith edge line || string.endsWith edge line in
  let pad = if (touches "`" || touches " ") && string.any (\it -> it != 32) line then " " else "" in
  if line == "" then "" else fence 1 line ++ pad ++ line ++ pad ++ fence 1 line;

private destination (url: String) : String = "(" ++ string.replace "&" "&amp;" url ++ ")";

-- The operation that gives Markdown, as CommonMark defines it.
type Markdown = { markdown: Flow };

-- Implements `Markdown` for the cases of `Sig`.
markdown =
  let flows (items: [Markdown]) = array.map (\(item: Markdown) -> item.markdown) items in
  trait implements Sig<Markdown> => {
    (Str text).markdown = inline (escapeMarkdown text);
    (Endl).markdown = inline "\n";
    (Comp front back).markdown = front.markdown ++ back.markdown;
    (Emph inner).markdown = enclose markdownLayout (emphasise "*" "em") inner.markdown;
    (Strong inner).markdown = enclose markdownLayout (emphasise "**" "strong") inner.markdown;
    (Code code).markdown = inline (codeSpan code);
    (Link url inner).markdown = withUrl url inner.markdown (\target ->
      linked markdownLayout (\core -> "[\(core)]\(destination target)") inner.markdown);
    (Image url description).markdown =
      let shown = escapeMarkdown description in
      inline (withUrl url shown (\source -> "![\(shown)]\(destination source)"));
    (Heading level title).markdown = block (
      string.repeat (int.clamp 1 6 level) "#" ++ " " ++ oneLine markdownLayout title.markdown
    );
    (Paragraph inner).markdown = block "" ++ inner.markdown ++ block "";
    (Quote inner).markdown = block (prefixLines "> " "> " (arrange markdownLayout inner.markdown));
    (CodeBlock language code).markdown =
      block (fence 3 code ++ languageName language ++ "\n" ++ listing code ++ "\n" ++ fence 3 code);
    (Bullets items).markdown = markedList markdownLayout bullet (flows items);
    (Numbered items).markdown = markedList markdownLayout ordinal (flows items);
    (Divider).markdown = block "***";
  };

-- The Markdown of a document.
--
--     open new doc.markdown in doc.toMarkdown `\Heading(1)[C#] 1. \Strong[not] a list`
--       --> "# C\\#\n\n1\\. **not** a list\n"
toMarkdown (document: Markdown) : String = render markdownLayout document.markdown;

private latexCharacters (text: String) : String =
  let command (code: Int) =
    match code with
    | 34 => "\\textquotedbl{}"
    | 60 => "\\textless{}"
    | 62 => "\\textgreater{}"
    | 92 => "\\textbackslash{}"
    | 94 => "\\textasciicircum{}"
    | 96 => "\\textasciigrave{}"
    | 124 => "\\textbar{}"
    | 126 => "\\textasciitilde{}"
    | _ => "\\" ++ char.text code
  in
  -- TeX sets two of these as one glyph. The first replacement leaves the odd pairs of a longer run.
  let apart (done: String) (it: String) =
    let once = string.replace (it ++ it) (it ++ "{}" ++ it) in once (once done)
  in
  array.foldLeft apart (substitute (isOneOf "\"#$%&<>\\^_`{|}~") command text) ["-"; "'"; ","];

-- Text for running LaTeX.
--
--     doc.escapeLatex "50% of $x_1"  --> "50\\% of \\$x\\_1"
escapeLatex (text: String) : String = latexCharacters (collapse text);

private latexCode (line: String) : String =
  string.replace " " "\\ " (latexCharacters (string.replace "\t" "    " line));

private latexLayout : Layout = {
  fusing = "-',";
  separator = "{}";
  lines = string.join "\\newline\n";
  between (_: String) (_: String) = "\n\n";
};

private environment (name: String) (body: String) : Flow =
  block (if body == "" then "" else "\\begin{\(name)}\n\(body)\n\\end{\(name)}");

-- The operation that gives LaTeX. Links need the package `hyperref`, images `graphicx`, and pdfTeX
-- the font encoding T1. An image is shown if it is a file with a plain name, and otherwise described.
type Latex = { latex: Flow };

-- Implements `Latex` for the cases of `Sig`.
latex =
  let under (command: String) (inner: Latex) =
    enclose latexLayout (\core -> "\(command){\(core)}") inner.latex
  in
  let listed (name: String) (items: [Latex]) = environment name (string.join "\n" (
    array.map (\(it: Latex) -> "\\item{} " ++ arrange latexLayout it.latex) items
  )) in
  trait implements Sig<Latex> => {
    (Str text).latex = inline (escapeLatex text);
    (Endl).latex = inline "\n";
    (Comp front back).latex = front.latex ++ back.latex;
    (Emph inner).latex = under "\\emph" inner;
    (Strong inner).latex = under "\\textbf" inner;
    (Code code).latex =
      inline ("\\texttt{" ++ latexCode (string.replace "\n" " " (printable code)) ++ "}");
    (Link url inner).latex = withUrl url inner.latex (\target ->
      let encoded = substitute (isOneOf "~$") percentEncode target in
      under
        ("\\href{" ++ substitute (isOneOf "#%&_") (\code -> "\\" ++ char.text code) encoded ++ "}")
        inner);
    (Image url description).latex =
      let isPlain =
        url != "" && string.all (\code -> char.isAlphanumeric code || isOneOf "./-_" code) url
      in
      inline (if isPlain then "\\includegraphics{\(url)}" else escapeLatex description);
    (Heading level title).latex =
      let commands = ["section"; "subsection"; "subsubsection"; "paragraph"; "subparagraph"] in
      block (
        "\\" ++ commands !! (int.clamp 1 5 level - 1) ++ "{" ++ oneLine latexLayout title.latex
          ++ "}"
      );
    (Paragraph inner).latex = block "" ++ inner.latex ++ block "";
    (Quote inner).latex = environment "quote" (arrange latexLayout inner.latex);
    -- `verbatim` would end early at code that holds its end.
    (CodeBlock _ code).latex =
      let lines =
        array.map
          (\(line: String) -> "\\mbox{\(latexCode line)}")
          (string.split "\n" (listing code))
      in
      environment "flushleft" ("\\ttfamily\n" ++ string.join "\\\\\n" lines);
    (Bullets items).latex = listed "itemize" items;
    (Numbered items).latex = listed "enumerate" items;
    (Divider).latex = block "\\noindent\\rule{\\linewidth}{0.4pt}";
  };

-- The LaTeX of a document, for the inside of its `document` environment.
toLatex (document: Latex) : String = render latexLayout document.latex;

private textLayout : Layout = {
  fusing = "";
  separator = "";
  lines = string.join "\n";
  between (_: String) (_: String) = "\n\n";
};

-- The operation that gives plain text.
type Text = { text: Flow };

-- Implements `Text` for the cases of `Sig`.
text =
  let flows (items: [Text]) = array.map (\(item: Text) -> item.text) items in
  trait implements Sig<Text> => {
    (Str words).text = inline (collapse words);
    (Endl).text = inline "\n";
    (Comp front back).text = front.text ++ back.text;
    (Emph inner).text = inner.text;
    (Strong inner).text = inner.text;
    (Code code).text = inline (string.replace "\n" " " (printable code));
    (Link url inner).text = withUrl url inner.text (\target ->
      linked textLayout (\core -> if core == url then core else "\(core) <\(target)>") inner.text);
    (Image _ description).text = inline (collapse description);
    (Heading level title).text =
      let line = oneLine textLayout title.text in
      block (
        if line == "" then ""
        else line ++ "\n" ++ string.repeat (string.length line) (if level <= 1 then "=" else "-")
      );
    (Paragraph inner).text = block "" ++ inner.text ++ block "";
    (Quote inner).text = block (prefixLines "> " "> " (arrange textLayout inner.text));
    (CodeBlock _ code).text = block (prefixLines "    " "    " (listing code));
    (Bullets items).text = markedList textLayout bullet (flows items);
    (Numbered items).text = markedList textLayout ordinal (flows items);
    (Divider).text = block "* * *";
  };

-- The plain text of a document.
--
--     open new doc.text in doc.toText `See \Link("https://example.org")[this]. \Numbered([`a`; `b`])`
--       --> "See this <https://example.org>.\n\n1. a\n2. b\n"
toText (document: Text) : String = render textLayout document.text;
