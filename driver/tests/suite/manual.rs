//! Every CP example in the README and under `docs/`.
//!
//! A `cp` block is a whole program. It must meet the expectation on its first line, or type-check
//! if it has none. The output of `--| Output` is the next fenced block. A block whose first line is
//! `-- PATH.cp` is also a module for the later blocks of its page.

use std::fs;

use crate::cases::{Case, Mode, assert_all};
use crate::support::{Sandbox, repository};

struct Block {
    line: usize,
    language: String,
    text: String,
}

pub struct Example {
    pub place: String,
    /// The example itself is last.
    pub files: Vec<(String, String)>,
}

fn blocks(page: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut lines = page.lines().zip(1..);
    while let Some((opening, line)) = lines.next() {
        let fenced = opening.trim_start();
        let language = fenced.trim_start_matches('`');
        let fence = &fenced[..fenced.len() - language.len()];
        if fence.len() >= 3 && !language.contains('`') {
            let indent = &opening[..opening.len() - fenced.len()];
            let inside = lines.by_ref().map(|it| it.0).take_while(|it| it.trim() != fence);
            let text = inside.map(|it| format!("{}\n", it.strip_prefix(indent).unwrap_or(it)));
            blocks.push(Block { line, language: language.trim().to_owned(), text: text.collect() });
        }
    }
    blocks
}

pub fn examples(name: &str, page: &str) -> Vec<Example> {
    let blocks = blocks(page);
    let mut modules: Vec<(String, String)> = Vec::new();
    let mut examples = Vec::new();
    for (index, block) in blocks.iter().enumerate().filter(|(_, block)| block.language == "cp") {
        let comment = block.text.lines().next().and_then(|line| line.strip_prefix("-- "));
        let path =
            comment.filter(|it| !it.contains(' ') && (it.ends_with(".cp") || it.ends_with(".lib")));
        let path = path.map(|path| path.trim_start_matches("src/").to_owned());
        let own = (path.clone().unwrap_or("example.cp".into()), block.text.clone());
        let mut files = modules.clone();
        files.extend(blocks.get(index + 1).map(|next| ("example.out".into(), next.text.clone())));
        files.push(own.clone());
        modules.extend(path.map(|_| own));
        examples.push(Example { place: format!("{name}:{}", block.line), files });
    }
    examples
}

fn fault(example: &Example) -> Option<String> {
    let files: Vec<(&str, &str)> =
        example.files.iter().map(|(path, text)| (&**path, &**text)).collect();
    let sandbox = Sandbox::with(&files);
    let path = files.last()?.0;
    let fault = match Case::read(sandbox.path(path)) {
        Some(case) => case.judge(Mode::AS_CPC_TEST).err()?,
        None => Some(sandbox.cpc(&["check", path])).filter(|it| it.status != Some(0))?.stderr,
    };
    Some(format!("{}: {fault}", example.place))
}

#[test]
fn every_example_is_right() {
    let docs = cpc::files::walk(&repository().join("docs"), usize::MAX).map(|it| it.into_path());
    let pages = docs.chain([repository().join("README.md")]);
    let pages =
        pages.filter(|path| path.is_file() && path.extension().is_some_and(|it| it == "md"));
    let examples: Vec<Example> = pages
        .flat_map(|path| {
            examples(
                &path.file_name().unwrap().to_string_lossy(),
                &fs::read_to_string(&path).unwrap(),
            )
        })
        .collect();
    assert!(!examples.is_empty());
    assert_all(&examples, fault);
}

#[test]
fn a_wrong_example_is_found() {
    let page = "```cp\n-- src/a.cp\nx = 1;\n```\n- item\n  ```cp\n  import a;\n  a.x\n  ```\n```cp\nnothing\n```\n";
    let faults: Vec<String> = examples("page.md", page).iter().filter_map(fault).collect();
    assert!(matches!(&faults[..], [only] if only.starts_with("page.md:10:")), "{faults:?}");
}
