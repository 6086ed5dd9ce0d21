-- Finds the words of a text, and keeps a tally of them.

import std.array;
import std.char;
import std.string;
import std.table;
import std.utf8;

-- How often each word has been seen. Its size follows the vocabulary, not the input.
type Tally = table.Table String Int;

-- A word and how often it was seen.
type Count = table.Entry String Int;

-- Letters, digits, and the accents that some systems write after their letter.
private isWordPart (code: Int) : Bool =
  if code < 128 then (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || char.isDigit code
  else char.isAlphanumeric code || (code >= 0x300 && code < 0x370);

private isApostrophe (code: Int) : Bool = code == 0x27 || code == 0x2019;

-- An apostrophe belongs to a word only if the word goes on after it.
private wordEnd (offset: Int) (text: String) : Int =
  let end = utf8.skipWhile isWordPart offset text in
  if isApostrophe (utf8.codeAt end text) && isWordPart (utf8.codeAt (utf8.next end text) text) then
    wordEnd (utf8.next end text) text
  else end;

-- Calls `f` on each word in turn.
forEach (f: String -> ()) (text: String) : () =
  letrec from (offset: Int) : () =
    let start = utf8.skipWhile (\code -> not (isWordPart code)) offset text in
    if start < utf8.size text then
      (let end = wordEnd start text in f (utf8.slice start end text) >> from end)
  in
  from 0;

-- A tally with no words yet.
create () : Tally = table.create table.byString;

-- Counts the words of a text, in small letters and with plain apostrophes.
add (tally: Tally) (text: String) : () =
  string.toLower text
  |> string.replace "’" "'"
  |> forEach (\word -> table.update (\n -> n + 1) 0 word tally);

-- The commonest words first, and equally common ones in the order of their spelling.
ranking (tally: Tally) : [Count] =
  table.toArray tally |> array.sort (\a b -> compare (b.value; a.key) (a.value; b.key));
