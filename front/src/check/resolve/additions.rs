//! Which names of the standard library are additions to a module that programs may already `open`.
//!
//! Through `open` an addition is found last and never clashes, so it changes no such program. The
//! list is of the names that are not additions, and so is never extended.

use crate::{ModuleId, Name};

/// The modules of version 0.1, each with the names that it had then.
const FIRST_NAMES: &[(&str, &str)] = &[
    (
        "std.array",
        "Pair all any binarySearch chunks concat count drop dropWhile equal filter filterMap find \
         findIndex first flatMap foldLeft foldRight forEach forEachIndexed generate get isEmpty \
         last length map mapIndexed maximum minimum partition range repeat reverse set slice sort \
         sortBy sum take takeWhile unzip zip zipWith",
    ),
    (
        "std.buffer",
        "Buffer at clear create forEach fromArray get isEmpty length pop push set toArray \
         truncate",
    ),
    ("std.char", "code isAlphanumeric isDigit isLetter isLower isSpace isUpper text"),
    ("std.debug", "check inspect todo trace"),
    (
        "std.doc",
        "Attribute Flow Html Latex Markdown Sig Text block element escapeHtml escapeLatex \
         escapeMarkdown html inline latex markdown safeUrl text toHtml toLatex toMarkdown toText",
    ),
    (
        "std.fs",
        "Info appendText copy createDirectory exists info isDirectory isFile list openAppender \
         openReader openWriter readBytes readText realPath remove removeAll rename walk \
         writeBytes writeText",
    ),
    (
        "std.int",
        "abs bitAnd bitNot bitOr bitXor checkedAdd checkedMultiply checkedSubtract clamp compare \
         countOnes floorDivide gcd hash largest modulo parse parseRadix power shiftLeft \
         shiftRight shiftRightUnsigned sign smallest toDouble wrappingAdd wrappingMultiply \
         wrappingSubtract",
    ),
    (
        "std.io",
        "Error Reader Writer closeReader closeWriter flush foldLines forEachChunk forEachLine \
         isInteractive isTerminal readAll readChunk readLine stderr stdin stdout write writeLine",
    ),
    (
        "std.json",
        "Encoding Error Member Members Numeral Shape Sig Value array at bool compact describe \
         double doubleNumeral encoding get int intNumeral interpret kind member null number \
         object parse parseWithin pretty shape string toArray toBool toDouble toInt toMembers \
         toText write",
    ),
    (
        "std.list",
        "List all any append drop dropWhile empty filter find first flatMap foldLeft foldRight \
         forEach fromArray get iterate length map prepend produce range reverse take takeWhile \
         toArray zipWith",
    ),
    (
        "std.map",
        "Entry Map contains empty filter first foldLeft forEach fromArray get isEmpty keys last \
         mapValues remove set size toArray union update values",
    ),
    (
        "std.math",
        "abs acos asin atan atan2 ceiling compare cos e exp floor hypot infinity isFinite isNaN \
         log log10 log2 max min nan parse pi power round sin sqrt tan toInt truncate",
    ),
    (
        "std.option",
        "andThen expect filter isNone isSome map match orElse toArray toResult withDefault",
    ),
    (
        "std.parser",
        "Error Notating Parser Parsing Production Sig andThen between chainLeft chainRight \
         character choice delay describe end fail filterMap grammar keepLeft keepRight keyword \
         label literal many many1 map map2 natural notAhead notating offset optional parse \
         parsing scan separated separated1 spaces succeed symbol takeWhile takeWhile1 token \
         withText",
    ),
    (
        "std.path",
        "directory extension isAbsolute join name normalise parts relativeTo stem withExtension",
    ),
    ("std.process", "arguments environment exit program"),
    ("std.random", "Generator bool choose create double freshSeed int shuffle"),
    (
        "std.result",
        "andThen collect expect isErr isOk map mapError match orElse toOption withDefault",
    ),
    (
        "std.set",
        "Set add contains difference empty filter first foldLeft forEach fromArray intersection \
         isEmpty isSubset last remove size toArray union",
    ),
    (
        "std.string",
        "all any characters codePoints compare concat contains drop dropWhile endsWith fixed \
         fromCodePoints grouped hash indexOf isEmpty join lastIndexOf length lines padEnd \
         padStart radix repeat replace reverse runs scientific slice split splitOnce startsWith \
         stripPrefix stripSuffix take takeWhile toLower toUpper trim trimEnd trimStart words",
    ),
    (
        "std.table",
        "Entry Hashing Table by byInt byString clear combine contains create foldLeft forEach \
         fromArray get isEmpty keys remove set size toArray update values",
    ),
    ("std.test", "assert equal equalInt fail near"),
    ("std.time", "Date format fromDate monotonic now processor sleep toDate weekday"),
    (
        "std.utf8",
        "byteAt codeAt decode encode find matchesAt next position size skipAny skipUntil \
         skipWhile slice",
    ),
];

/// Whether a name that the module defines is an addition.
pub fn is_addition(module: ModuleId, name: Name) -> bool {
    let first = FIRST_NAMES.iter().find(|(path, _)| *path == module.0.as_str());
    first.is_some_and(|(_, names)| !names.split(' ').any(|first| first == name.as_str()))
}
