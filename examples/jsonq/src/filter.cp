-- What queries mean. A filter turns a value into any number of values, or fails with a reason.

import order;
import std.array;
import std.json (Member, Value);
import std.option;
import std.string;

type Outcome = Result [Value] String;
type Filter = Value -> Outcome;

private one (value: Value) : Outcome = Ok [value];

private cannot (action: String) (value: Value) : Outcome =
  Err "cannot \(action) \(json.kind value) \(string.take 40 (json.compact value))";

private isTrue (value: Value) : Bool =
  match value with
  | () | false => false
  | _ => true;

-- The outputs of a filter on each of the values, up to its first failure.
private strict each (filter: Filter) (values: [Value]) : Outcome =
  letrec from (index: Int) (done: [Value]) : Outcome =
    if index == #values then Ok done
    else let Ok outputs <- filter (values !! index) in from (index + 1) (done ++ outputs)
  in
  from 0 [];

-- `.`
same : Filter = one;

-- A literal.
constant (value: Value) : Filter = \_ -> one value;

-- `first | second`
pipe (first: Filter) (second: Filter) : Filter = \input ->
  let Ok values <- first input in each second values;

-- `first, second`
both (first: Filter) (second: Filter) : Filter = \input ->
  let Ok front <- first input in
  let Ok back <- second input in
  Ok (front ++ back);

-- `.key`, which is null if there is none.
field (key: String) : Filter = \input ->
  match input with
  | () | { members = _ } => one (option.withDefault json.null (json.get key input))
  | _ => cannot "take .\(key) of the" input;

-- `.[index]`, where a negative index counts from the end.
item (index: Int) : Filter = \input ->
  match input with
  | () => one input
  | (items: [Value]) =>
    array.get (if index < 0 then #items + index else index) items
    |> option.withDefault json.null
    |> one
  | _ => cannot "index the" input;

-- `.[]`
parts : Filter = \input ->
  match input with
  | (items: [Value]) => Ok items
  | { members } => Ok (array.map (\it -> it.value) members)
  | _ => cannot "go through the" input;

-- `[inner]`
collect (inner: Filter) : Filter = \input -> let Ok items <- inner input in one (json.array items);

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
  match input with
  | () => one (json.int 0)
  | (text: String) => one (json.int (string.length text))
  | (items: [Value]) => one (json.int #items)
  | { members } => one (json.int #members)
  | _ => cannot "take the length of the" input;

private keys : Filter = \input ->
  match input with
  | { members } =>
    array.map (\it -> it.key) members
    |> array.sort compare
    |> array.map json.string
    |> json.array
    |> one
  | _ => cannot "list the keys of the" input;

private onItems (action: String) (f: [Value] -> Outcome) : Filter = \input ->
  match input with
  | (items: [Value]) => f items
  | _ => cannot "\(action) the" input;

private select (condition: Filter) : Filter = \input ->
  pipe condition (\verdict -> if isTrue verdict then one input else Ok []) input;

private sortBy (key: Filter) : Filter = onItems "sort" (\items ->
  let Ok ranks <- each (collect key) items in
  array.range 0 #items
  |> array.sortBy (\index -> ranks !! index) order.compare
  |> array.map (\index -> items !! index)
  |> json.array
  |> one);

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
