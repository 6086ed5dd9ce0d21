--| Pass
-- What each function evaluates of values that are given to it by need.
import std.array;
import std.list;
import std.map;
import std.option;
import std.parser;
import std.result;
import std.string;
import std.test;

log = ref "";

-- It hides its effect, so that the code that names it stays by need.
pure seen (name: String) : Int = log := !log ++ name >> 1;

maybe (name: String) : Option Int = some (seen name);
success (name: String) : Result Int Int = ok (seen name);
failure (name: String) : Result Int Int = err (seen name);
zero (_: Int) : Int = 0;
reading (name: String) : parser.Parser Int = parser.map (\_ -> seen name) (parser.literal "a");
digit (name: String) : Option { item: Int; next: Int } =
  some { item = seen name; next = seen "next" };

probes : [() -> Bool] = [
  \_ -> option.isSome (maybe "a");
  \_ -> option.isSome (option.map zero (maybe "a"));
  \_ -> option.isSome (option.andThen (\(_: Int) -> maybe "b") (maybe "a"));
  \_ -> result.isOk (option.toResult (seen "b") (maybe "a"));
  \_ -> #(option.toArray (maybe "a")) + option.withDefault (seen "b") (some 1) > 0;
  \_ -> result.isOk (result.map zero (success "a"));
  \_ -> result.isErr (result.map zero (failure "a"));
  \_ -> result.isErr (result.mapError zero (failure "a"));
  \_ -> result.isOk (result.andThen (\(_: Int) -> success "b") (success "a"));
  \_ -> result.isOk (result.orElse (\(_: Int) -> success "b") (failure "a"));
  \_ -> option.isSome (result.toOption (success "a"));
  \_ -> result.isErr (result.collect [success "a"; failure "b"; success "c"]);
  \_ -> #(array.filterMap maybe ["a"; "b"]) > 0;
  \_ -> #(array.concat [[seen "a"]; [seen "b"]]) > 0;
  \_ -> #(array.zip [seen "a"] [seen "b"]) > 0;
  \_ -> option.isSome (array.first [seen "a"]);
  \_ -> option.isSome (array.minimum (\(_: Int) (_: Int) -> 0) [seen "a"; seen "b"]);
  \_ -> list.length (list.take 2 (list.produce (\(_: Int) -> digit "a") 0)) > 0;
  \_ -> list.length (list.map seen (list.fromArray ["a"])) > 0;
  \_ -> map.size (map.set "k" (seen "a") (map.empty @String @Int string.compare)) > 0;
  \_ -> map.size (map.update zero (seen "a") "k" (map.empty @String @Int string.compare)) > 0;
  \_ -> result.isOk (parser.parse (reading "a") "a");
  \_ -> result.isOk (parser.parse (parser.keepRight (reading "a") (reading "b")) "aa");
  \_ -> result.isOk (parser.parse (parser.many (reading "a")) "aa");
  \_ -> result.isOk (parser.parse (parser.withText (reading "a")) "a");
  \_ -> result.isOk (parser.parse (parser.filterMap "" (\(_: Int) -> maybe "b") (reading "a")) "a");
  \_ ->
    result.isErr (parser.parse (parser.filterMap "" (\(_: Int) -> maybe "b") (reading "a")) "aa");
  \_ -> result.isErr (parser.parse (parser.optional (reading "a")) "aa");
];

evaluatedBy (probe: () -> Bool) : String = log := "" >> test.assert (probe ()) >> !log;

test.equal ",a,,,,a,,a,,,,a,ab,,ab,,ab,,,a,,a,ab,aa,,ab,ab,a" (string.join "," (
  array.map evaluatedBy probes
))
