//! What the parser says about broken text, and that its fixes mend it.

use std::fmt::Write;

use cpc_front::diagnostic::Diagnostic;
use cpc_front::source::{Encoding, decode};
use cpc_front::span::LineIndex;
use cpc_front::syntax::parse;

pub fn render(text: &str, errors: &[Diagnostic]) -> String {
    let lines = LineIndex::new(text);
    let mut out: String = text.lines().map(|line| format!("| {line}\n")).collect();
    for error in errors {
        writeln!(out, "{}: {}", error.code, error.message).unwrap();
        for label in &error.labels {
            let (line, column) = lines.line_column(label.span.start);
            let source = &text[label.span.range()];
            writeln!(out, "{}", format!("  {line}:{column} {source:?} {}", label.text).trim_end())
                .unwrap();
        }
        error.notes.iter().for_each(|note| writeln!(out, "  note: {note}").unwrap());
        error.hints.iter().for_each(|hint| writeln!(out, "  hint: {hint}").unwrap());
        error.fixes.iter().for_each(|fix| writeln!(out, "  fix: {}", fix.title).unwrap());
    }
    out
}

fn report(texts: &[&str]) -> String {
    texts.iter().map(|text| render(text, &parse(text).errors)).collect::<Vec<_>>().join("\n")
}

#[test]
fn too_deep_a_nest_names_the_limit() {
    crate::syntax::on_a_large_stack(|| {
        let text = format!("{}1", "- ".repeat(cpc_front::syntax::MAX_NESTING + 1));
        let rendered = report(&[&text]);
        let (_source, message) = rendered.split_once('\n').unwrap();
        insta::assert_snapshot!("too_deep", message);
    });
}

/// Broken texts, and what their fixes make of them.
const MENDED: &[(&str, &str)] = &[
    ("a = 1\nb = 2;\nb", "a = 1;\nb = 2;\nb"),
    ("a = f 1\nb (x: Int) : Int = 2\nb a + 1", "a = f 1;\nb (x: Int) : Int = 2;\nb a + 1"),
    ("open std.io\ntype A = Int\ntype B = A\n1", "open std.io;\ntype A = Int;\ntype B = A;\n1"),
    ("t = trait => { a = 1 }\n(new t).a", "t = trait => { a = 1 };\n(new t).a"),
    ("{\n  a = 1\n  (C x).m = 2\n  _.m = 3\n}", "{\n  a = 1;\n  (C x).m = 2;\n  _.m = 3\n}"),
    ("type S = {\n  A: Int\n  B: Int\n};", "type S = {\n  A: Int;\n  B: Int\n};"),
    ("{ a = 1, b = x , y, c n = 3, }", "{ a = 1; b = x , y; c n = 3; }"),
    ("type P = { x: Int, y: Int };", "type P = { x: Int; y: Int };"),
    ("f { x: Int, y = 1, z = 2 } = x;", "f { x: Int; y = 1; z = 2 } = x;"),
    ("add (x: Int, y: Int) = x + y;", "add (x: Int) (y: Int) = x + y;"),
    ("{ x: 1; y: 2 }", "{ x = 1; y = 2 }"),
    ("type P = { x = Int };", "type P = { x : Int };"),
    ("f (x: Int) -> Int = x;", "f (x: Int) : Int = x;"),
    ("\\x => x", "\\x -> x"),
    ("if a = b then 1 else 2", "if a == b then 1 else 2"),
    ("f =\n  let x = 1;\n  x;", "f =\n  let x = 1 in\n  x;"),
    ("“hello” ++ 'you' ++ \"all”", "\"hello\" ++ \"you\" ++ \"all\""),
    ("// one\n1 /* two */", "-- one\n1 {- two -}"),
    ("# one\nx = 1;", "-- one\nx = 1;"),
    ("switch x case Int -> 1", "switch x case Int => 1"),
    ("3 − 1", "3 - 1"),
    ("a\u{200B} + 1", "a + 1"),
    ("\"C:\\Users\" ++ \"\\u00e9\"", "\"C:\\\\Users\" ++ \"\\u{00e9}\""),
    ("1_000", "1000"),
    ("map \\x -> x", "map (\\x -> x)"),
    ("print toString 1", "print (toString 1)"),
    ("toString -1", "toString (-1)"),
    ("type point = int;\nOrigin = 0;", "type Point = Int;\norigin = 0;"),
    ("a = (1 + 2;\nb = 3;", "a = (1 + 2);\nb = 3;"),
    ("[1; 2", "[1; 2]"),
    ("`a ] b`", "`a \\] b`"),
    ("match x with A => 1 | B => 2", "match x with | A => 1 | B => 2"),
    ("match x with | A -> 1 | B n -> n", "match x with | A => 1 | B n => n"),
    ("f match x with | A => 1", "f (match x with | A => 1)"),
    ("match x with | (a, b) => a", "match x with | (a; b) => a"),
    ("p : (Int, Bool) = { a, b };", "p : (Int; Bool) = { a; b };"),
    ("if c then a >> b >> d", "if c then (a >> b >> d)"),
    ("`\\Bold[a`", "`\\Bold[a]`"),
];

#[test]
fn slips_have_their_own_messages() {
    let broken: Vec<_> = MENDED.iter().map(|(broken, _)| *broken).collect();
    insta::assert_snapshot!(report(&broken));
}

#[test]
fn fixes_mend_the_text() {
    for (broken, mended) in MENDED {
        let mut text = broken.to_string();
        for error in parse(broken).errors.iter().rev() {
            text =
                error.fixes.first().unwrap_or_else(|| panic!("{broken}: {error:?}")).apply(&text);
        }
        assert_eq!(&text, mended);
        assert_eq!(parse(&text).errors, []);
    }
}

#[test]
fn errors_without_a_fix() {
    insta::assert_snapshot!(report(&[
        "a ~ b",
        "match o with | Some n when n > 0 => n | _ => 0",
        "first (pair : Int * Int) = 1;",
        "\u{1B}[0m1",
        "cafe\u{301} = 1;",
        "s = \"open;\nt = 2;",
        "a = (1 {- never {- closed -}",
        "`never closed",
        "\"\\x110000\"",
        "`50\\% off`",
        "4611686018427387904 + 0b11",
        "1. + .5",
        "case = 1;\nr = { type = 2 };\nr.type",
        "1 < 2 == true",
        "a := b := c",
        "1 : Int : Int",
        "a = 1);",
        "t = trait => {\n  a = f x);\n  b = 2;\n};",
        "f (xs: [Int] (i: Int) = 1;",
        "x = if a then b; else c;",
        "letrec f n = f n in f",
        "let (a; b) in 2",
        "let a = 1\nlet b = 2 in a",
        "f(x, y) = x;",
        "f (x: Int) A = 1;",
        "f Int 1",
        "toString f x",
        "double : Int -> Int;\ndouble n = n * 2;",
        "print \"a\";\nprint \"b\"",
        "import \"std/io\";",
        "interface A = { a: Int };",
        "trait implements A implements B => {}",
        "trait implements Sig<Eval> {\n  (Lit n).eval = n;\n  size = 1;\n}",
        "{ override _.m = 1 }",
        "type F = List Ref Int;",
        "f x = case x of\n  Just n -> n\n  Nothing -> 0;\nf 1",
        "f x = match x {\n  Some(n) => n,\n  None => 0,\n};\nf 1",
        "match x with | A as a | B as a => a",
        "type T = | Leaf | Node of T * T;",
        "data T = A | B;",
        "strict pure f = 1;",
        "(1;)",
        "pair.0",
        "match xs with | x :: rest => x",
        "xs |> map toString |> join",
        "\"a \\(1 + ) b\"",
        "s = \"a \\(1) b;\nt = 2;",
        "if a then let x = 1 in b >> c",
    ]));
}

#[test]
fn each_mistake_is_reported_once_and_the_rest_is_kept() {
    let text = "a = 1 +;\nb = { x = );\n  y = (2 * ) };\nc = r.\nd = { p = 1;\ne = 5;\ne";
    let parsed = parse(text);
    let names = parsed.module.items.iter().map(|item| item.name().unwrap().name.as_str());
    assert_eq!(names.collect::<Vec<_>>(), ["a", "b", "c", "d", "e"]);
    assert!(parsed.module.main.is_some());
    insta::assert_snapshot!(render(text, &parsed.errors));
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let errors = parse(&"a = ;\n".repeat(150)).errors;
    assert_eq!(errors.len(), 100);
    assert_eq!(errors[99].notes, ["50 more syntax errors in this file are not shown"]);
}

#[test]
fn marked_encodings_are_read_and_written_back() {
    let text = "λx → \"🙂\"\r\n";
    for encoding in [Encoding::Utf8, Encoding::Utf8WithMark, Encoding::Utf16Le, Encoding::Utf16Be] {
        let bytes = encoding.encode(text);
        assert_eq!(Encoding::of(&bytes), encoding);
        assert_eq!(decode(&bytes).as_deref(), Ok(text));
    }
    assert_eq!(decode(b"\xFF\xFEa\0\xBB\x03").as_deref(), Ok("aλ"));
}

#[test]
fn other_encodings_are_named() {
    let files: [&[u8]; 5] = [
        b"a = 1;\nb = \"caf\xE9\";",
        b"a\0=\0",
        b"\xFF\xFE\0\0a\0\0\0",
        b"\xFF\xFEa\0\n\0\0\xD8b\0",
        b"\xFE\xFF\0a\0",
    ];
    let errors = files.map(|bytes| decode(bytes).unwrap_err());
    insta::assert_snapshot!(errors.map(|e| render(&e.text, &[e.diagnostic()])).join("\n"));
}
