--| Pass
-- The corners of RFC 8259.

import std.array;
import std.char;
import std.json;
import std.option;
import std.result;
import std.string;
import std.test;
import std.utf8;

read (text: String) : json.Value = result.expect json.describe (json.parse text);

gives (text: String) (expected: String) : () =
  test.equal expected (result.match json.compact json.describe (json.parse text));

stays (text: String) : () = gives text text;

isRefused (text: String) : () =
  if result.isOk (json.parse text) then test.fail ("accepted: " ++ text) else ();

means (text: String) (expected: String) : () =
  test.equal expected (option.expect text (json.toText (read ("\"" ++ text ++ "\""))));

numbers (_: ()) : () =
  array.forEach stays (
    string.words "0 -0 -0.0 1.50 1e5 1E+05 0e-0 1e999 123456789012345678901234567890"
  ) >>
  array.forEach isRefused (
    string.words "- +1 01 -01 00 1. .5 -.5 1.e1 1e 1e+ 1e1.5 0x1 1_0 --1 NaN Infinity -Infinity １"
  ) >>
  test.equal "[{ value = 4611686018427387903 }; (); (); { value = 0 }]" (toString (
    array.map
      (\text -> json.toInt (read text))
      (string.words "4611686018427387903 4611686018427387904 1.0 -0")
  )) >>
  test.equal
    "[{ value = 0.1 }; { value = -0.0 }; { value = Infinity }; { value = 0.0 }; { value = 5e-324 }]"
    (toString (
      array.map (\text -> json.toDouble (read text)) (string.words "1E-1 -0 1e999 1e-999 4.9e-324")
    )) >>
  array.forEach (\real -> stays (json.compact (json.double real))) [1e21; 1e-7; -0.0; 1.5e300];

strings (_: ()) : () =
  means "\\\"\\\\\\/\\b\\f\\n\\r\\t" "\"\\/\b\f\n\r\t" >>
  means "\\u0041\\u00e9\\u00E9\\u0000\\uFFFF" "Aéé\0\u{FFFF}" >>
  means "\\ud83d\\uDE00 \\udbff\\udfff" "😀 \u{10FFFF}" >>
  means "\\ud83d" "\u{FFFD}" >>
  means "\\ude00\\ud83dx" "\u{FFFD}\u{FFFD}x" >>
  means "\\ud83d\\u0041\\ud83d\\ud83d\\ude00\\ud83d\\n" "\u{FFFD}A\u{FFFD}😀\u{FFFD}\n" >>
  means "\u{7F}\u{2028}語" "\u{7F}\u{2028}語" >>
  means (utf8.decode [97; 255; 237; 160; 128]) "a\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}" >>
  gives "\"\\u001F\\u0000\\u000a\\/\\u0022\"" "\"\\u001f\\u0000\\n/\\\"\"" >>
  array.forEach (\text -> isRefused ("\"" ++ text)) [
    "";
    "\\";
    "\\\"";
    "\\u";
    "\\u12";
    "\\u12\"";
    "\\u12é4\"";
    "\\u+123\"";
    "\\U0041\"";
    "\\é\"";
    "\\\0\"";
    "\\ud83d\\u";
    "\\ud83d\\ude0\"";
  ] >>
  array.forEach (\code -> isRefused ("\"" ++ char.text code ++ "\"")) (array.range 0 32) >>
  let every = string.fromCodePoints (array.range 0 300) in
  test.equal every (option.expect "a string" (json.toText (read (json.compact (
    json.string every
  )))));

structures (_: ()) : () =
  array.forEach stays ["null"; "[true,false,[],{}]"; "{\"b\":1,\"\":{\"\\n\":[]},\"b\":2}"] >>
  gives "\u{FEFF} \t\r\n{ \"a\" :\n[ 1 , 2 ] } " "{\"a\":[1,2]}" >>
  array.forEach isRefused (
    string.words
      "[ ] [,] [1,] [,1] [1,,2] [1} {] {,} {\"a\"} {\"a\":} {\"a\":1,} {1:2} {'a':1} [][] True nulll /**/1"
  ) >>
  array.forEach isRefused [
    "";
    " ";
    "1 2";
    "1\0";
    "\f1";
    "\u{A0}1";
    " \u{FEFF}1";
    utf8.decode [91; 255; 93];
  ] >>
  test.equal "{\n \"a\": [\n  1,\n  {}\n ],\n \"b\": null\n}" (json.pretty 1 (
    read "{\"a\":[1,{}],\"b\":null}"
  )) >>
  let whole = "{\"a\":[-1.5e+3,true,null,\"é\\ud83d\\ude00\"],\"b\":{}}" in
  array.forEach
    (\length -> isRefused (string.take length whole))
    (array.range 0 (string.length whole)) >>
  test.equal
    (json.compact (read whole))
    (json.compact (json.interpret @json.Encoding (new json.encoding) (read whole)).json);

errors (_: ()) : () =
  gives "" "1:1: expected a value, found the end of the text" >>
  gives "{\r\n  \"é語\" 1}" "2:8: expected `:`, found `1`" >>
  gives "[1\n2]" "2:1: expected `,` or `]`, found `2`" >>
  gives "{\"a\":1,}" "1:8: expected a key in double quotes, found `}`" >>
  gives "[\"a\\n" "1:2: this string is never closed" >>
  gives "\"a\nb\"" "1:3: expected `\"` or an escape, found U+000A" >>
  gives "\"\\x\"" "1:3: expected one of `\"\\/bfnrtu` after `\\`, found `x`" >>
  gives "\"\\u00g0\"" "1:2: `\\u` needs four hexadecimal digits" >>
  gives "[-007]" "1:3: a number cannot start with an extra zero" >>
  gives "[-007.]" "1:3: a number cannot start with an extra zero" >>
  gives "[1.]" "1:4: expected a digit, found `]`" >>
  gives "“a”" "1:1: expected a value, found U+201C" >>
  gives "1 x" "1:3: expected the end of the text, found `x`";

nesting (_: ()) : () =
  let nested (depth: Int) = string.repeat depth "[" ++ string.repeat depth "]" in
  stays (nested 1000) >>
  gives (nested 1001) "1:1001: arrays and objects are nested over 1000 deep" >>
  gives (string.repeat 1000000 "{\"\":") "1:4001: arrays and objects are nested over 1000 deep" >>
  test.equal
    (nested 100000)
    (result.match json.compact json.describe (json.parseWithin 100000 (nested 100000)));

numbers () >> strings () >> structures () >> errors () >> nesting ()
