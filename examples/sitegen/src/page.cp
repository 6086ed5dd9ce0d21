-- What a page is made of: the cases of `std.doc` and one more, with two more operations.

import std.array;
import std.char;
import std.doc (Html, Text);
import std.string;

-- A new case: a remark that is set apart from the text.
type NoteSig<D> = { Note: D -> D };

type Sig<D> = doc.Sig<D> & NoteSig<D>;

notes = trait implements NoteSig<Html & Text> => {
  (Note inner).html = doc.element "aside" [] inner.html ++ "\n";
  (Note inner).text = doc.block "" ++ doc.inline "Note: " ++ inner.text ++ doc.block "";
};

type Section = { level: Int; title: String };

-- A new operation: the headings, for the title and the table of contents.
type Outline = { outline: [Section] };

private titleOf (heading: Text) : String = string.trim (doc.toText heading);

outline = trait implements Sig<Text => Outline> => {
  (Heading level title).outline = [{ level; title = titleOf title }];
  (Comp front back).outline = front.outline ++ back.outline;
  _.outline = [] : [Section];
};

-- Another: the targets of links and images, so that broken ones are found.
type Links = { links: [String] };

links = trait implements Sig<Links> => {
  (Link url inner).links = [url] ++ inner.links;
  (Image url _).links = [url];
  (Comp front back).links = front.links ++ back.links;
  (Emph inner).links = inner.links;
  (Strong inner).links = inner.links;
  (Heading _ title).links = title.links;
  (Paragraph inner).links = inner.links;
  (Quote inner).links = inner.links;
  (Note inner).links = inner.links;
  (Bullets items).links = array.flatMap (\(item: Links) -> item.links) items;
  (Numbered items).links = array.flatMap (\(item: Links) -> item.links) items;
  _.links = [] : [String];
};

-- The name by which a link reaches a heading.
anchor (title: String) : String =
  string.join "-" (string.runs char.isAlphanumeric (string.toLower title));

-- The standard HTML, but with headings that links can reach.
anchoredHtml = trait implements doc.Sig<Text => Html> inherits doc.html => {
  override (Heading level title).html =
    doc.element "h\(level)" [{ name = "id"; value = anchor (titleOf title) }] title.html ++ "\n";
};

type Page = Html & Text & Outline & Links;

language : Sig<Page> = new anchoredHtml , doc.text , notes , outline , links;
