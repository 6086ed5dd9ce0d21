-- Reads a part of Markdown into the constructors of any language of pages.
--
-- Blocks are `#` headings, paragraphs, `-` and `1.` lists, `>` quotes, fenced code, `---` and notes,
-- which start with `Note:`. Within them are `*emphasis*`, `**strength**`, code spans, links, images
-- and `\` escapes. Anything else is text, so every page can be read.

import page (Sig);
import std.array;
import std.char;
import std.parser (Parser, between, choice, keepRight, literal);
import std.result;
import std.string;

private isOneOf (characters: String) (code: Int) : Bool =
  string.contains (char.text code) characters;

private upTo (stops: String) : Parser String =
  parser.takeWhile1 "text" (\code -> not (isOneOf stops code));

private joined D (language: Sig<D>) (parts: [D]) : D =
  open language in array.foldLeft Comp (Str "") parts;

-- A link from one page's source to another's leads to the finished page.
private target (url: String) : String =
  let file = string.takeWhile (\code -> not (isOneOf "#?" code)) url in
  if string.contains ":" file || not (string.endsWith ".md" file) then url
  else string.take (string.length file - 2) file ++ "html" ++ string.drop (string.length file) url;

-- No form may hold itself, which bounds the search for a closing mark that is missing.
private inline D (language: Sig<D>) : Parser D =
  open language in
  let text = parser.map Str in
  let one (test: Int -> Bool) = text (parser.map char.text (parser.character "text" test)) in
  let row (forms: [Parser D]) = parser.map (joined language) (parser.many1 (choice forms)) in
  let url = between (literal "](") (literal ")") (upTo "() \n") in
  let plain = choice [
    text (upTo "\\`*[]!");
    keepRight (literal "\\") (one (isOneOf "\\`*_[]()!#>-."));
    parser.map Code (between (literal "`") (literal "`") (upTo "`"));
    parser.map2
      (\(shown: String) (source: String) -> Image source shown)
      (keepRight (literal "![") (parser.takeWhile (\code -> not (isOneOf "[]" code))))
      url;
    one (isOneOf "\\`!");
  ] in
  let starred (stars: String) (forms: [Parser D]) =
    between (keepRight (literal stars) (parser.notAhead (literal " "))) (literal stars) (row forms)
  in
  let styled (forms: [Parser D]) =
    let emphasis = parser.map Emph (starred "*" forms) in
    forms ++ [
      parser.map Strong (starred "**" (forms ++ [emphasis]));
      emphasis;
    ]
  in
  let link =
    parser.map2
      (\(shown: D) (to: String) -> Link (target to) shown)
      (keepRight (literal "[") (row (styled [plain])))
      url
  in
  row (styled [plain; link] ++ [one (\_ -> true)]);

private isBlank (line: String) : Bool = string.trim line == "";

private headingLevel (line: String) : Int =
  let level = string.length (string.takeWhile (isOneOf "#") line) in
  if level <= 6 && string.startsWith " " (string.drop level line) then level else 0;

-- The width of the mark that starts an item, or 0.
private bulletWidth (line: String) : Int =
  if string.startsWith "- " line || string.startsWith "* " line then 2 else 0;

private numberWidth (line: String) : Int =
  let digits = string.length (string.takeWhile char.isDigit line) in
  if digits > 0 && string.startsWith ". " (string.drop digits line) then digits + 2 else 0;

private isFence (line: String) : Bool = string.startsWith "```" line;
private isQuote (line: String) : Bool = string.startsWith ">" line;
private isDivider (line: String) : Bool = string.trimEnd line == "---";

private continuesParagraph (line: String) : Bool =
  not (isBlank line || isFence line || isQuote line || isDivider line)
    && headingLevel line + bulletWidth line + numberWidth line == 0;

private unindent (width: Int) (line: String) : String =
  string.drop (string.length (string.takeWhile (isOneOf " ") (string.take width line))) line;

-- The lines of each item of the list that the lines start with, without marks and indentation.
private itemsOf (markWidth: String -> Int) (lines: [String]) : [[String]] =
  let width = if #lines == 0 then 0 else markWidth (lines !! 0) in
  let rest =
    array.takeWhile (\line -> isBlank line || string.startsWith " " line) (array.drop 1 lines)
  in
  if width == 0 then []
  else
    [[string.drop width (lines !! 0)] ++ array.map (unindent width) rest]
      ++ itemsOf markWidth (array.drop (1 + #rest) lines);

-- The page that a text describes.
read D (language: Sig<D>) (source: String) : D =
  open language in
  let spans = inline language in
  let running (text: String) : D =
    result.withDefault (Str text) (parser.parse spans (string.trim text))
  in
  -- The text of a list's item stands bare, as `isItem` says, and later paragraphs do not.
  letrec blocks (isItem: Bool) (lines: [String]) : D =
    let first = lines !! 0 in
    let followed (count: Int) (block: D) : D = Comp block (blocks false (array.drop count lines)) in
    let list (markWidth: String -> Int) (build: [D] -> D) : D =
      let items = itemsOf markWidth lines in
      followed (#(array.concat items)) (build (array.map (blocks true) items))
    in
    if #lines == 0 then Str ""
    else if isBlank first then blocks isItem (array.drop 1 lines)
    else if isDivider first then followed 1 Divider
    else if headingLevel first > 0 then
      followed 1 (Heading (headingLevel first) (running (string.drop (headingLevel first) first)))
    else if bulletWidth first > 0 then list bulletWidth Bullets
    else if numberWidth first > 0 then list numberWidth Numbered
    else if isFence first then
      let code = array.takeWhile (\line -> not (isFence line)) (array.drop 1 lines) in
      followed (#code + 2) (CodeBlock (string.drop 3 first) (string.join "\n" code))
    else if isQuote first then
      let quoted = array.takeWhile isQuote lines in
      followed #quoted (Quote (blocks false (
        array.map (\line -> unindent 1 (string.drop 1 line)) quoted
      )))
    else
      let own = array.takeWhile continuesParagraph lines in
      let text = string.join "\n" own in
      followed #own (
        if string.startsWith "Note:" text then Note (running (string.drop 5 text))
        else if isItem then running text
        else Paragraph (running text)
      )
  in
  blocks false (string.lines source);
