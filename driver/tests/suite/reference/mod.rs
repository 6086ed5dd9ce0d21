//! `cpc doc`: its pages as files, and as a browser sees them.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Sandbox, run};

const SHAPES: &str = r#"-- Shapes that **compose**. They cover <script>parent.injected = 1</script> and more.

import units (Length);
import std.array as arrays;

-- A signature with a `Length`, [a site](https://example.org/?a="b"), [a trap](javascript:parent.injected=1),
-- <img src=x onerror="parent.injected=1"> and ![a picture](https://example.org/x.png).
--
-- <iframe src="about:blank"></iframe>
--
--     1 < 2 && true  --> true
type ShapeSig<Shape> = {
  -- A square of side `n` & nothing else.
  Square : Length -> Shape;
  Empty : Shape;
};
type Area = { area : Int };
private type Hidden = { secret : Int };

-- Measures each <script> shape, unlike `arrays.map`.
measure = trait implements ShapeSig<Area> => {
  -- The side times itself.
  (Square side).area = side.metres * side.metres;
  (Empty).area = 0;
};
describe (unit : String) = trait [self : Area & { text : String; title : String }] => {
  text = toString self.area ++ unit;
  heading = self.title ++ self.text;
};
label' { text = "</code><b id=\"injected\">" } = some text;
identity Area (x : Area) : Area = x;
reveal (hidden : Hidden) : [Int] = arrays.map (\(n : Int) -> n) [hidden.secret];
private helper = 1;
helper
"#;

fn package() -> Sandbox {
    Sandbox::with(&[
        ("units/cp.toml", "[package]\nname = \"units\"\nversion = \"1.0.0\""),
        ("units/src/units.cp", "type Length = { metres : Int };"),
        (
            "cp.toml",
            "[package]\nname = \"plane\"\nversion = \"1.0.0\"\ndescription = \"<b>Flat</b> & more\"
             [dependencies]\nunits.path = \"units\"",
        ),
        ("src/shapes.cp", SHAPES),
        ("src/all.cp", "open shapes; größe : Area = { area = 1 };"),
        ("src/<odd> #\"name?.cp", "odd = 1;"),
    ])
}

/// The words of the part of a page that starts at `marker` and ends at `end`, without their tags.
fn words(page: &str, marker: &str, end: &str) -> String {
    let part = page.split_once(marker).unwrap_or_else(|| panic!("no {marker} in {page}")).1;
    let pieces = part.split(end).next().unwrap().split('<');
    let text: String = pieces.map(|piece| piece.split_once('>').map_or(piece, |it| it.1)).collect();
    let text = text.replace("&lt;", "<").replace("&gt;", ">").replace("&nbsp;", "\u{A0}");
    text.replace("&quot;", "\"").replace("&#39;", "'").replace("&amp;", "&").trim().to_owned()
}

#[test]
fn a_module_s_page_shows_types_contracts_and_comments() {
    let sandbox = package();
    sandbox.cpc(&["doc"]).succeeds().says("target/doc/index.html");
    let page = sandbox.read("target/doc/plane.shapes.html");
    let text = words(&page.replace("</h3>", " ").replace("</h1>", " "), "<article", "</article>");
    insta::assert_snapshot!(
        Vec::from_iter(text.lines().filter(|line| !line.is_empty())).join("\n")
    );
    for link in ["units.units.html#Length", "std.prelude.html#Option", "std.array.html#map"] {
        assert!(page.contains(&format!("href=\"{link}\"")), "no link to {link}");
    }
    let variable =
        page.split("id=\"identity\"").nth(1).unwrap().split("</section>").next().unwrap();
    assert!(!variable.contains("#Area") && !page.contains("#Hidden"));
    assert!(sandbox.read("target/doc/plane.all.html").contains("href=\"plane.shapes.html#Area\""));
}

#[test]
fn a_variant_type_is_shown_with_its_constructors() {
    let text = "type Tree A =\n  -- With <no> values.\n  | Leaf\n  | Node (Tree A) A;\n\
        -- Not a `Leaf`.\nstrict grow (tree: Tree Int; n: Int) () = (Node tree n; n);";
    let sandbox = Sandbox::with(&[("trees.cp", text)]);
    sandbox.cpc(&["doc", "trees.cp", "-o", "site"]).succeeds();
    let page = sandbox.read("site/_.trees.html");
    let text = words(&page, "<article", "</article>");
    for shown in [
        "type Tree A = | Leaf | Node (Tree A) A",
        "Constructors",
        "grow (tree: Tree Int; n: Int) () : (Tree Int; Int)",
    ] {
        assert!(text.contains(shown), "no {shown} in {text}");
    }
    assert!(page.contains("With &lt;no&gt; values.") && !page.contains("#Leaf"));
}

#[test]
fn an_earlier_reference_is_replaced_and_nothing_else_is() {
    let sandbox = Sandbox::with(&[("old.cp", ""), ("new.cp", ""), ("site/mine.html", "mine")]);
    sandbox.cpc(&["doc", "old.cp", "-o", "site"]).succeeds();
    assert!(sandbox.path("site/_.old.html").exists());
    sandbox.cpc(&["doc", "new.cp", "-o", "site"]).succeeds();
    assert!(!sandbox.path("site/_.old.html").exists());
    assert_eq!(sandbox.read("site/mine.html"), "mine");

    sandbox.write("home/style.css", "mine");
    sandbox.cpc(&["doc", "new.cp", "-o", "home"]).exits_with(1).says("home/style.css");
    assert_eq!(sandbox.read("home/style.css"), "mine");
    sandbox.write("new.cp", "1 , 2");
    sandbox.cpc(&["doc", "new.cp", "-o", "other"]).exits_with(1).says("new.cp:1:");
    assert!(!sandbox.path("other").exists());
}

/// What `crawl.html` finds in the reference in the folder `site`, and by these searches.
fn crawl(sandbox: &Sandbox, searches: &[&str]) -> Value {
    sandbox.write(
        "crawl.html",
        include_str!("crawl.html").replace("SEARCHES", &json!(searches).to_string()),
    );
    let mut chromium = Command::new("chromium");
    chromium.env("HOME", sandbox.root()).args([
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--allow-file-access-from-files",
        "--virtual-time-budget=600000",
        "--dump-dom",
    ]);
    let is_root = sandbox.root().metadata().unwrap().uid() == 0;
    chromium.args(is_root.then_some("--no-sandbox"));
    chromium.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    let page = run(chromium.arg(sandbox.path("crawl.html"))).succeeds().stdout;
    let report = words(&page, "<output>", "</output>");
    report.parse().unwrap_or_else(|_| panic!("the crawl did not end: {page}"))
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_links_lead_somewhere_text_stays_text_and_the_search_works() {
    let sandbox = package();
    sandbox.cpc(&["doc", "-o", "site"]).succeeds();
    let report =
        crawl(&sandbox, &["measure", "shapes.label", "HEADING", "GRÖßE", "<script>", "helper"]);
    assert_eq!(report["broken"], json!([]));
    assert_eq!(report["foreign"], json!([]));
    assert_eq!(
        report["external"],
        json!(["https://example.org/?a=%22b%22", "https://example.org/x.png"])
    );
    let text = |page: &str| report["texts"][page].as_str().unwrap().to_owned();
    assert!(text("index.html").contains("<b>Flat</b> & more"));
    assert!(text("index.html").contains("plane.<odd> #\"name?"));
    assert!(text("plane.shapes.html").contains("<script>parent.injected = 1</script>"));
    assert!(text("plane.shapes~source.html").contains(SHAPES));
    let at = |name: &str| format!("plane.shapes.html#{name}");
    let found = json!([
        at("measure"),
        at("label'"),
        at("describe"),
        "plane.all.html#größe",
        at("measure"),
        null
    ]);
    assert_eq!(report["found"], found);
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_the_standard_library_has_no_broken_link() {
    let sandbox = Sandbox::with(&[]);
    sandbox.cpc(&["doc", "--std", "-o", "site"]).succeeds();
    let report = crawl(&sandbox, &["array.map", "println"]);
    assert_eq!(report["broken"], json!([]));
    assert_eq!(report["foreign"], json!([]));
    assert_eq!(report["found"], json!(["std.array.html#map", "std.prelude.html#println"]));
    let modules = cpc_stdlib::FILES.iter().filter(|(path, _)| path.starts_with("src/")).count();
    assert_eq!(report["texts"].as_object().unwrap().len(), 1 + 2 * modules);
}
