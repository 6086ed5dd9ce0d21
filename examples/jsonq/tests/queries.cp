--| Pass
import filter (Filter);
import query;
import std.array;
import std.json;
import std.parser;
import std.result;
import std.string;
import std.test;

people : json.Value = result.expect json.describe (
  json.parse
    "[{\"name\": \"Bo\", \"age\": 41, \"tags\": [\"x\", \"y\"]}, {\"name\": \"Al\", \"age\": 7.5, \"a b\": 1}]"
);

answers (text: String) (expected: String) : () =
  let written (values: [json.Value]) = string.join " " (array.map json.compact values) in
  let run (found: Filter) = result.match written (\(reason: String) -> reason) (found people) in
  test.equal expected (result.match run parser.describe (query.parse text));

answers ".[0].tags[-1], .[1].\"a b\", .[1][\"age\"], .[5].name" "\"y\" 1 7.5 null" >>
answers
  ".[] | select(.age >= 18 and .name != \"Al\") | {name, tag: .tags[]}"
  "{\"name\":\"Bo\",\"tag\":\"x\"} {\"name\":\"Bo\",\"tag\":\"y\"}" >>
answers "sort_by(.age) | map(.name), length" "[\"Al\",\"Bo\"] 2" >>
answers ".[1] | keys | reverse" "[\"name\",\"age\",\"a b\"]" >>
answers
  "[{}, [], \"a\", 10, 9.5, true, false, null] | sort"
  "[null,false,true,9.5,10,\"a\",[],{}]" >>
answers "{a: 1, b: 2} == {b: 2.0, a: 1}, 9007199254740993 > 9007199254740992" "true true" >>
answers "(null or 1 | not), (.[0].name | type)" "false \"string\"" >>
answers ".[0].age[]" "cannot go through the number 41" >>
answers ".[0] | lenght" "1:8: expected a filter, found `lenght`" >>
answers ".[0" "1:4: expected `]`, found the end of the text"
