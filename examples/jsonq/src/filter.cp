-- What queries mean. A filter turns a value into any number of values, or fails with a reason.

import order;
import std.array;
import std.json (Member, Members, Value);
import std.option;
import std.result;
import std.string;

type Outcome = Result [Value] String;
type Filter = Value -> Outcome;

private one (value: Value) : Outcome = ok [value];

private cannot (action: String) (value: Value) : Outcome =
  err ("cannot " ++ action ++ " " ++ json.kind value ++ " " ++ string.take 40 (json.compact value));

private isTrue (value: Value) : Bool =
  switch json.shape value as found
    case () => false
    case Bool => found
    case Top => true;

-- The outputs of a filter on each of the values, up to its first failure.
private pure each (filter: Filter) (values: [Value]) : Outcome =
  letrec from (index: Int) (done: [Value]) : Outcome =
    if index == #values then ok done
    else
      switch filter (values !! index) as outcome
        case Ok [Value] => from (index + 1) (done ++ outcome.value)
        case Err String => outcome
  in
  () >> from 0 [];

-- `.`
same : Filter = one;

-- A literal.
constant (value: Value) : Filter = \_ -> one value;

-- `first | second`
pipe (first: Filter) (second: Filter) : Filter = \input ->
  result.andThen (each second) (first input);

-- `first, second`
both (first: Filter) (second: Filter) : Filter = \input ->
  result.andThen
    (\(front: [Value]) -> result.map (\(back: [Value]) -> front ++ back) (second input))
    (first input);

-- `.key`, which is null if there is none.
field (key: String) : Filter = \input ->
  switch json.shape input
    case () | Members Value => one (option.withDefault json.null (json.get key input))
    case Top => cannot ("take ." ++ key ++ " of the") input;

-- `.[index]`, where a negative index counts from the end.
item (index: Int) : Filter = \input ->
  switch json.shape input as found
    case () => one input
    case [Value] => one (option.withDefault json.null (
      array.get (if index < 0 then #found + index else index) found
    ))
    case Top => cannot "index the" input;

-- `.[]`
parts : Filter = \input ->
  switch json.shape input as found
    case [Value] => ok found
    case Members Value => ok (array.map (\(it: Member Value) -> it.value) found.members)
    case Top => cannot "go through the" input;

-- `[inner]`
collect (inner: Filter) : Filter = \input ->
  result.map (\(items: [Value]) -> [json.array items]) (inner input);

-- `{key: filter, …}`, with an object for each combination of outputs.
object (fields: [Member Filter]) : Filter = \input ->
  letrec from (index: Int) (members: [Member Value]) : Outcome =
    if index == #fields then one (json.object members)
    else
      let next = fields !! index in
      pipe next.value (\value -> from (index + 1) (members ++ [json.member next.key value])) input
  in
  from 0 [];

-- A comparison, which `holds` of the order of its two sides.
comparison (holds: Int -> Bool) (left: Filter) (right: Filter) : Filter = \input ->
  pipe left (\a -> pipe right (\b -> one (json.bool (holds (order.compare a b)))) input) input;

-- `left or right` if `decisive` is true, and `left and right` if it is false.
connective (decisive: Bool) (left: Filter) (right: Filter) : Filter = \input ->
  let second = pipe right (\b -> one (json.bool (isTrue b))) in
  pipe left (\a -> if isTrue a == decisive then one (json.bool decisive) else second input) input;

private length : Filter = \input ->
  switch json.shape input as found
    case () => one (json.int 0)
    case String => one (json.int (string.length found))
    case [Value] => one (json.int (#found))
    case Members Value => one (json.int (#found.members))
    case Top => cannot "take the length of the" input;

private keys : Filter = \input ->
  switch json.shape input as found
    case Members Value =>
      let names = array.map (\(it: Member Value) -> it.key) found.members in
      one (json.array (array.map json.string (array.sort string.compare names)))
    case Top => cannot "list the keys of the" input;

private onItems (action: String) (f: [Value] -> Outcome) : Filter = \input ->
  switch json.shape input as found
    case [Value] => f found
    case Top => cannot (action ++ " the") input;

private select (condition: Filter) : Filter = \input ->
  pipe condition (\verdict -> if isTrue verdict then one input else ok ([] : [Value])) input;

private sortBy (key: Filter) : Filter = onItems "sort" (\items ->
  let arrange (ranks: [Value]) : Outcome =
    let places =
      array.sortBy (\(index: Int) -> ranks !! index) order.compare (array.range 0 (#items))
    in
    one (json.array (array.map (\(index: Int) -> items !! index) places))
  in
  result.andThen arrange (each (collect key) items));

-- The functions that stand alone.
plain : [Member Filter] = [
  { key = "keys"; value = keys };
  { key = "length"; value = length };
  { key = "not"; value = \input -> one (json.bool (not (isTrue input))) };
  { key = "reverse"; value = onItems "reverse" (\items -> one (json.array (array.reverse items))) };
  { key = "sort"; value = sortBy same };
  { key = "type"; value = \input -> one (json.string (json.kind input)) };
];

-- The functions that take a filter in parentheses.
applied : [Member (Filter -> Filter)] = [
  { key = "map"; value = \inner -> collect (pipe parts inner) };
  { key = "select"; value = select };
  { key = "sort_by"; value = sortBy };
];
