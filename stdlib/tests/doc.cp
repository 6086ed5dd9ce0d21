--| Pass
-- In each format, text stays text wherever it stands.

import std.array;
import std.doc (Html, Latex, Markdown, Text);
import std.option;
import std.string;
import std.test;

all = new doc.html , doc.latex , doc.markdown , doc.text;

html (document: Html) (expected: String) : () = test.equal expected (doc.toHtml document);
markdown (document: Markdown) (expected: String) : () =
  test.equal (expected ++ "\n") (doc.toMarkdown document);
latex (document: Latex) (expected: String) : () =
  test.equal (expected ++ "\n") (doc.toLatex document);
text (document: Text) (expected: String) : () = test.equal (expected ++ "\n") (doc.toText document);

urls (_: ()) : () =
  array.forEach (\url -> test.assert (option.isNone (doc.safeUrl url))) [
    "javascript:x";
    " javascript:x";
    "java\tscript:x";
    "\u{1}javascript:x";
    "data:text/html,x";
    "VBScript:x";
    ":x";
  ] >>
  array.forEach (\(url: String) -> test.equal url (option.expect url (doc.safeUrl url))) [
    "";
    "a/b:c";
    "?a:b";
    "#a:b";
    "HTTPS://example.org/%20?a=1&b=2";
    "mailto:a@example.org";
  ];

inHtml (_: ()) : () =
  open all in
  html (Str "<b>&amp;\"'\0\r\n x") "&lt;b&gt;&amp;amp;&quot;&#39;\u{FFFD} x" >>
  html `\Link("a\" onclick='x'?b&c")[<]` "<a href=\"a%22%20onclick=%27x%27?b&amp;c\">&lt;</a>" >>
  html `\Link("javascript&#58;x")[a]` "<a href=\"javascript&amp;#58;x\">a</a>" >>
  html `\Link("javascript:x")[a]\Image("data:x")("<")` "a&lt;" >>
  html (Image "a>.png" "\"><b") "<img src=\"a%3E.png\" alt=\"&quot;&gt;&lt;b\">" >>
  html
    (CodeBlock "c\"><b" "</pre>\n  x")
    "<pre><code class=\"language-c\">&lt;/pre&gt;\n  x</code></pre>\n" >>
  html `\Heading(9)[\Code("<")]` "<h6><code>&lt;</code></h6>\n";

inMarkdown (_: ()) : () =
  open all in
  markdown (Str "\\`*_[]<>&#|~$") "\\\\\\`\\*\\_\\[\\]\\<\\>\\&\\#\\|\\~\\$" >>
  markdown (Str "    a\n\n    b") "a b" >>
  markdown `- a\\ + b\\===\\\(1)\(2). c\\3) d\\` "\\- a\\\n\\+ b\\\n\\===\\\n12\\. c\\\n3\\) d" >>
  markdown `Go!\Link("a(b) c&copy;")[\]]` "Go\\![\\]](a%28b%29%20c&amp;copy;)" >>
  markdown `\Link("javascript:x")[a]\Image("i.png")("]")` "a![\\]](i.png)" >>
  markdown `a\Emph[ b ]c\Emph[(d)]e\Strong[]` "a *b* c<em>(d)</em>e" >>
  markdown `\Emph[a]\Emph[b]\Code("c")\Code("d")` "*a*<!-- -->*b*`c`<!-- -->`d`" >>
  markdown `\Strong[a \Emph[b] c]` "<strong>a *b* c</strong>" >>
  markdown (Code "`a``\n\n") "``` `a``   ```" >>
  markdown (CodeBlock "c`\nx" "```\r  y\n") "````c\n```\n  y\n````" >>
  markdown `\Heading(2)[a\\b #]` "## a b \\#" >>
  markdown
    `\Quote[a \Bullets([`b\CodeBlock("")("c\n\nd")`])]`
    "> a\n>\n> - b\n>\n>   ```\n>   c\n>\n>   d\n>   ```" >>
  markdown `\Bullets([`a`]) \Bullets([`- b`]) \Divider` "- a\n\n<!-- -->\n\n- \\- b\n\n***" >>
  markdown `\Link("a.html")[]` "[](a.html)";

inLatex (_: ()) : () =
  open all in
  latex (Str "\\input{a}#$%&_") "\\textbackslash{}input\\{a\\}\\#\\$\\%\\&\\_" >>
  latex
    (Str "^^5c~<>|`\"")
    "\\textasciicircum{}\\textasciicircum{}5c\\textasciitilde{}\\textless{}\\textgreater{}\\textbar{}\\textasciigrave{}\\textquotedbl{}" >>
  latex `---\("-") it's ''` "-{}-{}-{}- it's '{}'" >>
  latex `\\\Emph[a\("\n\n")b]\\[c\]` "\\emph{a b}\\newline\n[c]" >>
  latex `\Link("a}\\b %#~_&$")[c]` "\\href{a\\%7D\\%5Cb\\%20\\%\\#\\%7E\\_\\&\\%24}{c}" >>
  latex
    `\Link("run:x")[a] \Image("b}.png")("%") \Image("c.png")("")`
    "a \\% \\includegraphics{c.png}" >>
  latex
    (CodeBlock "" "\\end{flushleft}\n [x]")
    "\\begin{flushleft}\n\\ttfamily\n\\mbox{\\textbackslash{}end\\{flushleft\\}}\\\\\n\\mbox{\\ [x]}\n\\end{flushleft}" >>
  latex
    `\Heading(2)[a\\b]\Bullets([])\Numbered([`[c\]`])`
    "\\subsection{a b}\n\n\\begin{enumerate}\n\\item{} [c]\n\\end{enumerate}";

inText (_: ()) : () =
  open all in
  text (Str " \u{1B}[2J <a>\u{A0}") "\u{FFFD}[2J <a>\u{A0}" >>
  text
    `\Heading(1)[né] \Paragraph[a\\ b] \Quote[c] \CodeBlock("")("d\n e")`
    "né\n==\n\na\nb\n\n> c\n\n    d\n     e" >>
  text `\Link("a.html")[a.html] \Link("b c")[d]` "a.html d <b%20c>";

long (_: ()) : () =
  open all in
  let grow (front: Markdown & Html & Latex & Text) (_: Int) = Comp front `\Paragraph[a \Emph[b]]` in
  test.equal
    (string.repeat 19999 "a *b*\n\n" ++ "a *b*\n")
    (doc.toMarkdown (array.foldLeft grow (Str "") (array.range 0 20000)));

urls () >> inHtml () >> inMarkdown () >> inLatex () >> inText () >> long ()
