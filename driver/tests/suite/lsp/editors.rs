//! The set-up that the manual gives for editors.

use std::path::Path;
use std::process::Command;

use cpc_front::syntax::RESERVED_WORDS;

use super::PACKAGE;
use crate::support::{CPC, Sandbox, repository, run, shared_cache};

#[test]
#[ignore = "needs nvim"]
fn neovim_works_with_the_lines_of_the_manual() {
    let manual = std::fs::read_to_string(repository().join("docs/editors.md")).unwrap();
    let (setup, _) = manual.split_once("```lua\n").unwrap().1.split_once("```").unwrap();
    let sandbox = Sandbox::with(PACKAGE);
    sandbox.write("init.lua", setup);
    sandbox.write("session.lua", include_str!("neovim.lua"));
    let folder = Path::new(CPC).parent().unwrap().display();
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua"]);
    neovim.current_dir(sandbox.root()).env("CPC_CACHE_DIR", shared_cache());
    neovim.env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
    for variable in ["XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"] {
        neovim.env(variable, sandbox.path(".home"));
    }
    run(&mut neovim).succeeds();
    let saved = sandbox.read("src/main.cp");
    assert!(
        saved.ends_with("let result = twice language.tree.eval in\né ++ toString result\n"),
        "{saved}"
    );
    assert!(sandbox.read("src/sig.cp").contains("twice (n: Int)"));
}

#[test]
fn the_grammar_highlights_every_reserved_word() {
    let path = repository().join("driver/editors/vscode/syntaxes/cp.tmLanguage.json");
    let grammar: serde_json::Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let patterns = grammar["repository"]["keyword"].to_string();
    for word in RESERVED_WORDS {
        assert!(patterns.split(|c: char| !c.is_alphabetic()).any(|it| it == *word), "{word}");
    }
}
