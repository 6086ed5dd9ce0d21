//! The trees that the parser builds, its limits, and its behaviour on every file of the project.

use std::fs;
use std::path::{Path, PathBuf};

use cpc_front::source::decode;
use cpc_front::syntax::ast::*;
use cpc_front::syntax::{MAX_NESTING, imports, parse, parse_type};
use proptest::prelude::*;

/// Every CP file of the project that is text.
pub fn project_files() -> Vec<(PathBuf, String)> {
    let mut pending = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("..")];
    let mut files = Vec::new();
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() && !path.ends_with("target") && !path.ends_with(".git") {
                pending.push(path);
            } else if path.extension().is_some_and(|end| end == "cp" || end == "lib") {
                files.extend(decode(&fs::read(&path).unwrap()).ok().map(|text| (path, text)));
            }
        }
    }
    files.sort();
    files
}

pub fn on_a_large_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 20).spawn(work).unwrap().join().unwrap();
}

fn main_of(text: &str) -> Expr {
    let parsed = parse(text);
    assert_eq!(parsed.errors, [], "{text}");
    parsed.module.main.unwrap()
}

/// The source of an expression, with `‹›` around each compound part.
fn grouped(text: &str, expr: &Expr) -> String {
    use ExprKind::*;
    let parts: Vec<&Expr> = match &expr.kind {
        Chain(first, links) => {
            [&**first].into_iter().chain(links.iter().map(|l| &l.operand)).collect()
        }
        Apply(head, arguments) => {
            let terms = arguments.iter().filter_map(|argument| match argument {
                Argument::Term(term) => Some(term),
                Argument::Type(_) => None,
            });
            [&**head].into_iter().chain(terms).collect()
        }
        Project(e, _) | RemoveLabel(e, _) | RemoveType(e, _) | Rename { subject: e, .. } => vec![e],
        Unary(_, e) | Annotate(e, _) | Lambda(_, e) | Let(_, e) | New(e) | Update(e, _) => vec![e],
        Match { subject, arms } => {
            [&**subject].into_iter().chain(arms.iter().map(|arm| &arm.body)).collect()
        }
        If { then, otherwise, .. } if otherwise.is_omitted() => vec![then],
        Fix { body: e, .. } | If { otherwise: e, .. } | Fold(_, e) => vec![e],
        _ => return text[expr.span.range()].to_owned(),
    };
    let mut result = text[expr.span.range()].to_owned();
    for part in parts.into_iter().rev() {
        let at = |offset: u32| (offset - expr.span.start) as usize;
        result.replace_range(at(part.span.start)..at(part.span.end), &grouped(text, part));
    }
    format!("‹{result}›")
}

#[test]
fn expressions_group_as_the_grammar_says() {
    for expected in [
        "‹a >> ‹b := ‹c , ‹d ^ ‹e || ‹f && ‹g < ‹h ++ ‹i + ‹j * ‹k !! l›››››››››››",
        "‹‹‹‹a !! b› % c› - d› ++ e›",
        "‹a ,, b +, c ,+ d \\- e›",
        "‹‹new ‹a , b›› : T›",
        "‹x >> ‹if a then b else ‹‹c + d› : T›››",
        "‹‹fix x : T. x› : U›",
        "‹f -1›",
        "‹‹-‹f x›› !! ‹#y››",
        "‹f ‹‹!x›.l› @T ‹y.m››",
        "‹f ‹‹‹r \\ a› [b <- c]› \\\\ T› [b <-1]›",
        "‹a <‹-1››",
        "‹‹f @Sig<Trait<A>> x› >> y›",
        "‹‹size @Int› < 3›",
        "‹‹toString ‹a.b›› ++ c›",
        "‹{ ‹f {x = 1} y› with a = 1 }›",
        "‹let\nx = 1 in open r in ‹x\ny››",
        "‹λx → ‹√x››",
        "‹‹‹‹a ++ b› |> ‹f x›› |> toString› == c›",
        "‹f ‹#‹a.b›› c›",
        "‹#‹f a››",
        "‹{ ‹match y› with a = 1 }›",
        "‹match ‹f x› with | A | B => ‹a : T› | C if c => ‹if d then e› | _ => ‹g >> h››",
        "‹match ‹match a with | _ => b› with | _ => c›",
        "‹‹match a› >> ‹match b with | _ => c››",
        "‹if a then ‹if b then c else d››",
    ] {
        let text = expected.replace(['‹', '›'], "");
        assert_eq!(grouped(&text, &main_of(&text)), expected);
    }
}

#[test]
fn types_group_as_the_grammar_says() {
    let TypeKind::Arrow(input, output) = parse_type("F<S> A & B | C \\ D -> E -> G").unwrap().kind
    else {
        panic!("not an arrow")
    };
    assert!(matches!(output.kind, TypeKind::Arrow(..)));
    let TypeKind::Difference(parts) = input.kind else { panic!("not a difference") };
    let TypeKind::Union(parts) = &parts[0].kind else { panic!("not a union") };
    let TypeKind::Intersection(parts) = &parts[0].kind else { panic!("not an intersection") };
    assert!(
        matches!(&parts[0].kind, TypeKind::Apply { sorts, args, .. } if sorts.len() == 1 && args.len() == 1)
    );
    assert!(parse_type("Int )").is_err());
}

#[test]
fn literals_have_their_values() {
    assert_eq!(main_of("0X2a").kind, ExprKind::Int(42));
    assert_eq!(main_of("0O52").kind, ExprKind::Int(42));
    assert_eq!(main_of("6.25E-10").kind, ExprKind::Double(6.25e-10));
    let string = main_of("\"\\955\\x3BB\\o1673\\u{3BB}\\49\\&2\\ \r\n \\!\\\\\"");
    assert_eq!(string.kind, ExprKind::String("λλλλ12!\\".to_owned()));
}

#[test]
fn documents_keep_their_text() {
    let text = "`a\r\n\\]\\(x) {- \\\\\\f  @T (1){y = 2}[b] \"\\g\n c`";
    let ExprKind::Document(pieces) = main_of(text).kind else { panic!("not a document") };
    let shown = pieces.iter().map(|piece| match &piece.kind {
        PieceKind::Text(value) => value.clone(),
        PieceKind::LineBreak => "<break>".to_owned(),
        PieceKind::Interpolation(e) | PieceKind::Command(e) => {
            format!("<{}>", &text[e.span.range()])
        }
    });
    let expected = ["a\n]", "<x>", " {- ", "<break>", "<f  @T (1){y = 2}[b]>", " \"", "<g>", "c"];
    assert_eq!(shown.collect::<Vec<_>>(), expected);
    assert_eq!(parse(text).comments, []);
}

#[test]
fn a_dot_without_a_label_is_still_a_projection() {
    for text in ["a = r.;", "a = r.\nb = 1;", "a = r.", "a = r. -- later\ntype T = Int;"] {
        let parsed = parse(text);
        let ItemKind::Term { definition, .. } = &parsed.module.items[0].kind else { panic!() };
        assert!(matches!(definition.body.kind, ExprKind::Project(_, label) if label.is_missing()));
        assert_eq!(parsed.errors.len(), 1, "{text}");
    }
}

#[test]
fn comments_document_what_stands_directly_below() {
    let text =
        "--> 1\n-- A module.\n\n-- Not this.\n\n-- One,\n--   two.\nprivate a = 1; -- No.\nb = 2;";
    let parsed = parse(text);
    let docs: Vec<_> =
        parsed.module.items.iter().map(|i| parsed.doc_comment(text, i.span)).collect();
    assert_eq!(docs, [Some("One,\n  two.".to_owned()), None]);
    assert_eq!(parsed.module_doc(text).as_deref(), Some("A module."));
    let text = "-- Of a.\na = 1;";
    assert_eq!(parse(text).module_doc(text), None);
}

#[test]
fn imports_are_found_anywhere_among_the_items() {
    let text = "open a.B;\nx = `open no;`; -- import no;\nimport c as d (e);\nopen r in 1";
    assert_eq!(imports(text).iter().map(ToString::to_string).collect::<Vec<_>>(), ["a.B", "c"]);
}

#[test]
fn every_file_of_the_project_parses_unless_it_expects_an_error() {
    let files = project_files();
    assert!(files.len() > 250);
    for (path, text) in files {
        let parsed = parse(&text);
        if !text.starts_with("--| Error") {
            assert_eq!(parsed.errors, [], "{}", path.display());
        }
        let paths = parsed.module.items.iter().filter_map(|item| item.module_path().cloned());
        assert_eq!(imports(&text), paths.collect::<Vec<_>>());
    }
}

#[test]
fn long_runs_add_no_depth() {
    for (before, each, after) in [
        ("", "a ++ ", "a"),
        ("", "a , ", "a"),
        ("", "a && ", "a"),
        ("", "let a = 1 in ", "a"),
        ("f", " a", ""),
        ("[", "1; ", "]"),
        ("`", "a\\b[c]", "`"),
        ("a : ", "A & ", "A"),
    ] {
        main_of(&format!("{before}{}{after}", each.repeat(20_000)));
    }
}

#[test]
fn nesting_is_refused_only_past_the_limit() {
    on_a_large_stack(|| {
        for (before, open, middle, close, after) in [
            ("", "(", "1", ")", ""),
            ("", "[", "1", "]", ""),
            ("", "{a = ", "1", "}", ""),
            ("", "{f ", "r", " with a = 1}", ""),
            ("", "if a then b else ", "c", "", ""),
            ("", "- ", "1", "", ""),
            ("", "", "r", ".a", ""),
            ("", "", "a", " |> f", ""),
            ("`", "\\b[", "", "]", "`"),
            ("", "\"\\(", "1", ")\"", ""),
            ("", "match a with | _ => ", "a", "", ""),
            ("let ", "(A ", "a", ")", " = b in c"),
            ("a : ", "A -> ", "A", "", ""),
            ("a : ", "Trait<", "A", ">", ""),
        ] {
            let text = |n| format!("{before}{}{middle}{}{after}", open.repeat(n), close.repeat(n));
            main_of(&text(MAX_NESTING - 2));
            let errors = parse(&text(MAX_NESTING + 1)).errors;
            assert_eq!(
                errors.iter().map(|e| &e.code).collect::<Vec<_>>(),
                ["E0013"],
                "{open}{close}"
            );
        }
    });
}

/// Texts made of CP's tokens, in any order.
fn token_soup() -> impl Strategy<Value = String> {
    let tokens = "a b C _ 1 2.5 \"s\" \" ` \\ \\\\ ( ) [ ] { } ; , . .. : = -> => <- < > >> + - ! @ $ \
        & | * ? # λ é ~ “ let letrec in open import private pure foreign type interface if then else \
        trait implements inherits override with new fix switch as case fold ref Int Ref Trait forall \
        match strict |> \"a\\( )\" of \
        -- {- -} // \n \n \r";
    let token = (prop::sample::select(tokens.split(' ').collect::<Vec<_>>()), any::<bool>());
    let spaced =
        token.prop_map(|(token, space)| format!("{token}{}", if space { " " } else { "" }));
    prop::collection::vec(spaced, 0..30).prop_map(|tokens| tokens.concat())
}

fn assert_errors_lie_in(text: &str) {
    for error in parse(text).errors {
        assert!(error.labels.iter().all(|label| text.get(label.span.range()).is_some()));
        error.fixes.iter().for_each(|fix| assert_ne!(fix.apply(text), text));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::with_cases(3000) })]

    #[test]
    fn any_tokens_give_located_errors(text in token_soup()) {
        assert_errors_lie_in(&text);
    }
}

#[test]
fn a_file_cut_anywhere_gives_located_errors() {
    for (_, text) in project_files() {
        for (cut, _) in text.char_indices().step_by(1 + text.len() / 8) {
            assert_errors_lie_in(&text[..cut]);
            assert_errors_lie_in(&text[cut..]);
        }
    }
}
