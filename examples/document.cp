--| Output
-- One document, written once and rendered in four formats.

import std.doc (Html, Latex, Markdown, Text);
import std.string;

recipe D (cups: Int) = trait [self: doc.Sig<D>] => {
  page = `
    \Heading(1)[Tea for \(cups)]
    \Paragraph[It is 99% water & \Emph[very] good.]
    \Numbered([`Boil \(250 * cups) ml.`; `Wait \Strong[four] minutes.`])`;
};

page =
  (
    new recipe @(Html & Latex & Markdown & Text) 2 , doc.html , doc.latex , doc.markdown , doc.text
  ).page;

print (string.join "\n" [doc.toHtml page; doc.toMarkdown page; doc.toLatex page; doc.toText page])
