//! `cpc completions`, in the real shells, and `--help`.

use std::process::Command;

use crate::support::{Sandbox, run};

fn script_for(shell: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[("shapes.cp", "")]);
    sandbox.write("_cpc", sandbox.cpc(&["completions", shell]).succeeds().stdout);
    sandbox
}

fn in_shell(sandbox: &Sandbox, shell: &[&str], script: &str) -> String {
    let mut command = Command::new(shell[0]);
    command.current_dir(sandbox.root()).env("HOME", sandbox.root());
    run(command.args(&shell[1..]).args(["-c", script])).succeeds().stdout
}

#[test]
#[ignore = "needs bash"]
fn bash_completes_commands_and_flags() {
    let script = r#"source ./_cpc
        try() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _cpc cpc "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"; }
        try cpc pack; try cpc test --rel; try cpc build --emit f"#;
    assert_eq!(in_shell(&script_for("bash"), &["bash"], script), "package\n--release\nfco\n");
}

#[test]
#[ignore = "needs fish"]
fn fish_completes_commands_flags_and_files() {
    let script = "source _cpc; for line in 'cpc pack' 'cpc test --rel' 'cpc run sha'; complete -C $line | cut -f1; end";
    assert_eq!(in_shell(&script_for("fish"), &["fish"], script), "package\n--release\nshapes.cp\n");
}

#[test]
#[ignore = "needs zsh"]
fn zsh_completes_commands_and_flags() {
    let script = r#"zmodload zsh/zpty
        zpty shell zsh -f
        zpty -w shell 'fpath+=$PWD; autoload compinit; compinit -u -D; cpc() { print -r "[$*]" }; print READY$?'
        zpty -r shell seen '*READY0*'
        zpty -w shell $'cpc pack\t--outp\tx; exit'
        while zpty -r shell line; do print -r -- $line; done"#;
    let seen = in_shell(&script_for("zsh"), &["env", "TERM=xterm", "zsh", "-f"], script);
    assert!(seen.contains("[package --output=x]"), "{seen}");
}

#[test]
fn an_unknown_shell_is_a_wrong_call() {
    Sandbox::with(&[])
        .cpc(&["completions", "csh"])
        .exits_with(2)
        .says("bash")
        .says("fish")
        .says("zsh");
}

#[test]
fn the_first_steps_in_the_help_work() {
    let sandbox = Sandbox::with(&[]);
    let help = sandbox.cpc(&["--help"]).succeeds().stdout;
    let steps = help.split_once("First steps:\n").unwrap().1.lines();
    let steps: Vec<&str> = steps
        .take_while(|it| !it.is_empty())
        .map(|it| it.trim().split("  ").next().unwrap())
        .collect();
    assert!(steps.len() >= 3, "{help}");
    for step in steps {
        sandbox.cpc(&step.split(' ').skip(1).collect::<Vec<_>>()).succeeds();
    }
}
