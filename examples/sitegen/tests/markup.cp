--| Pass
import markup;
import page (Page);
import std.string;
import std.test;

becomes (source: String) (html: String) : () =
  test.equal html (string.replace "\n" "" (markup.read @Page page.language source).html);

becomes "## A *b* & c" "<h2 id=\"a-b-c\">A <em>b</em> &amp; c</h2>" >>
becomes
  "one\ntwo\n\nNote: **a *b* c**"
  "<p>one two</p><aside><strong>a <em>b</em> c</strong></aside>" >>
becomes
  "[`x`](a.md#b) ![y](y.png)!"
  "<p><a href=\"a.html#b\"><code>x</code></a> <img src=\"y.png\" alt=\"y\">!</p>" >>
becomes "2 * 3 * [4] \\*5* `<b>" "<p>2 * 3 * [4] *5* `&lt;b&gt;</p>" >>
becomes "1. a\n   - b\n2. c" "<ol><li>a<ul><li>b</li></ul></li><li>c</li></ol>" >>
becomes
  "> a\n\n---\n```c\n# *x*\n```"
  "<blockquote><p>a</p></blockquote><hr><pre><code class=\"language-c\"># *x*</code></pre>"
