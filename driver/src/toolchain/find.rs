//! Finding the C compiler, and telling when it has become another.

use std::env;
use std::ffi::{OsStr, OsString};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::{GOLD, Toolchain};
use crate::cache::{self, Key, Store};
use crate::error::{Error, Result};

/// The triple of the machine that `cpc` runs on.
const HOST: &str = env!("CPC_HOST");

/// Flags whose value is a path.
const PATH_FLAGS: [&str; 6] = ["-I", "-iquote", "-isystem", "-idirafter", "-include", "--sysroot="];

/// Variables that the C compiler reads itself.
const SEARCH_PATHS: [&str; 4] = ["CPATH", "C_INCLUDE_PATH", "LIBRARY_PATH", "SDKROOT"];

impl Toolchain {
    /// Asking the compiler about itself takes longer than a build with nothing to do, so the
    /// answer is kept until the environment or one of its programs changes.
    pub fn find(store: &Store, version: Key) -> Result<Toolchain> {
        let memo = Key::of(&("toolchain", version, settings(), env::var_os("PATH")));
        let remembered = store.get::<(Toolchain, Key)>(memo);
        let mut toolchain = match remembered.filter(|(it, stamps)| it.stamps() == *stamps) {
            Some((toolchain, _)) => toolchain,
            None => {
                let toolchain = Toolchain::probe()?;
                store.put(memo, &(&toolchain, toolchain.stamps()));
                toolchain
            }
        };
        toolchain.anchor_paths();
        toolchain.identity = Key::of(&(toolchain.identity, &toolchain.compiler, &toolchain.cflags));
        Ok(toolchain)
    }

    fn probe() -> Result<Toolchain> {
        let mut build = cc::Build::new();
        build.target(HOST).host(HOST).opt_level(0).debug(false).no_default_flags(true);
        build.cargo_metadata(false).cargo_warnings(false).shell_escaped_flags(true);
        // `cc` puts its own flags before this one, and the user's after it.
        build.flag("-c");
        let tool = build.try_get_compiler().map_err(|error| {
            Error::failed(format!("cannot set up the C compiler: {error}"), "check CC and CFLAGS")
        })?;
        let command = tool.to_command();
        let words = std::iter::once(command.get_program()).chain(command.get_args());
        let length = 1 + command.get_args().len() - tool.args().len();
        let mut toolchain = Toolchain {
            compiler: words.take(length).map(OsString::from).collect(),
            cflags: tool.args().iter().skip_while(|flag| *flag != "-c").skip(1).cloned().collect(),
            ldflags: ldflags()?,
            targets_apple: false,
            has_gold: false,
            identity: Key::of(&()),
        };

        let answer = super::process::capture(toolchain.command().arg("--version"))?;
        if !answer.status.success() {
            let name = toolchain.compiler.join(OsStr::new(" "));
            let said = String::from_utf8_lossy(&answer.stderr);
            let cause = format!("`{}` does not work as a C compiler\n{said}", name.display());
            return Err(Error::failed(cause, "set CC to one that does, such as gcc or clang"));
        }
        let version = String::from_utf8_lossy(&answer.stdout);
        let programs = toolchain.compiler.iter().filter_map(|word| programs_named(word).next());
        let programs: Vec<_> = programs.map(|path| Key::of_file(&path).ok()).collect();
        toolchain.targets_apple = version.contains("-apple-");
        let linker = super::process::capture(toolchain.command().args([GOLD, "-Wl,--version"]))?;
        toolchain.has_gold = linker.stdout.starts_with(b"GNU gold");
        toolchain.identity = Key::of(&(version, programs, SEARCH_PATHS.map(env::var_os)));
        Ok(toolchain)
    }

    /// Covers every match on the `PATH`, and `cc`, since a wrapper may pass the call on to those.
    fn stamps(&self) -> Key {
        let words =
            self.compiler.iter().map(OsString::as_os_str).chain(["cc", "ld.gold"].map(OsStr::new));
        Key::of(&words.flat_map(programs_named).map(|path| cache::stamp(&path)).collect::<Vec<_>>())
    }

    /// Units are compiled in a scratch folder, and the user's relative paths start from this one.
    fn anchor_paths(&mut self) {
        let absolute = |path: &OsStr| std::path::absolute(path).map_or(path.into(), OsString::from);
        for word in &mut self.compiler {
            if word.as_encoded_bytes().contains(&b'/') && Path::new(word).exists() {
                *word = absolute(word);
            }
        }
        let mut is_value = false;
        for word in &mut self.cflags {
            let text = word.to_string_lossy().into_owned();
            let flag = PATH_FLAGS.iter().find(|flag| text.starts_with(**flag));
            let start = if is_value { Some(0) } else { flag.map(|flag| flag.len()) };
            is_value = flag.is_some_and(|flag| *flag == text);
            if let Some((flag, path)) = start.map(|start| text.split_at(start))
                && Path::new(path).exists()
            {
                *word = OsString::from_iter([flag.into(), absolute(path.as_ref())]);
            }
        }
    }
}

/// The variables that choose the compiler and its flags, with the variants that `cc` reads.
fn settings() -> Vec<(OsString, OsString)> {
    let matters = |name: &str| {
        name.split('_').any(|part| matches!(part, "CC" | "CFLAGS" | "CPPFLAGS" | "LDFLAGS"))
            || name == "RUSTC_WRAPPER"
            || SEARCH_PATHS.contains(&name)
    };
    let mut found: Vec<_> =
        env::vars_os().filter(|it| it.0.to_str().is_some_and(matters)).collect();
    found.sort();
    found
}

fn ldflags() -> Result<Vec<OsString>> {
    let text = env::var_os("LDFLAGS").unwrap_or_default();
    let words = shlex::split(&text.to_string_lossy())
        .ok_or_else(|| Error::usage("LDFLAGS has an unfinished quotation", "close it"))?;
    Ok(words.into_iter().map(OsString::from).collect())
}

/// The executables that a word of a command could name, in the order that a shell would try.
fn programs_named(word: &OsStr) -> impl Iterator<Item = PathBuf> + use<> {
    let candidates: Vec<PathBuf> = if word.as_encoded_bytes().contains(&b'/') {
        vec![word.into()]
    } else {
        let path = env::var_os("PATH").unwrap_or_default();
        env::split_paths(&path).map(|folder| folder.join(word)).collect()
    };
    candidates.into_iter().filter(|path| {
        path.metadata().is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
    })
}
