//! The C compiler that `CC` names, and the commands that compile and link with it.

mod find;
mod make_rule;
mod process;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::{Deserialize, Serialize};

pub use make_rule::prerequisites;
pub use process::{Failure, first_lines, run};

use crate::cache::Key;
use crate::error::{Error, Result};

const GOLD: &str = "-fuse-ld=gold";

/// More objects than this are listed in a file, since a command's length is limited.
const MOST_NAMED_OBJECTS: usize = 400;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Toolchain {
    /// The words of `CC`: any wrapper, the compiler, and flags.
    compiler: Vec<OsString>,
    cflags: Vec<OsString>,
    ldflags: Vec<OsString>,
    targets_apple: bool,
    has_gold: bool,
    /// Changes with the compiler's programs and version, and with any flag for compiling.
    pub identity: Key,
}

/// How a unit is compiled. `CFLAGS` comes after these choices, and so overrides them.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Recipe {
    pub optimise: bool,
    pub debug_info: DebugInfo,
    /// Gives each function a section, so that the linker can drop the unused ones.
    pub separable: bool,
    /// For a shared library.
    pub position_independent: bool,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub enum DebugInfo {
    None,
    Lines,
    Full,
}

impl Toolchain {
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.compiler[0]);
        // Failures are recognised by their English text.
        command.args(&self.compiler[1..]).env("LC_ALL", "C");
        command
    }

    /// `CFLAGS`, which linking needs too, for sanitizers and for other machines.
    pub fn cflags(&self) -> &[OsString] {
        &self.cflags
    }

    pub fn ldflags(&self) -> &[OsString] {
        &self.ldflags
    }

    /// Both files are named from `folder`, whose own path reaches neither the object nor the hash
    /// that a compiler cache takes.
    pub fn compile(&self, folder: &Path, source: &Path, object: &Path, recipe: Recipe) -> Command {
        let mut command = self.command();
        // Compilers and their caches take the folder's name from `PWD`. Linux has one that is the
        // same for every folder.
        let name = Some(Path::new("/proc/self/cwd")).filter(|it| it.exists()).unwrap_or(folder);
        command.current_dir(folder).env("PWD", name);
        command.arg(if recipe.optimise { "-O2" } else { "-O0" });
        command.args(match recipe.debug_info {
            DebugInfo::None => None,
            DebugInfo::Lines => Some("-g1"),
            DebugInfo::Full => Some("-g"),
        });
        if recipe.separable {
            command.args(["-ffunction-sections", "-fdata-sections"]);
        }
        command.args(recipe.position_independent.then_some("-fPIC"));
        let mut prefix_map = OsString::from("-fdebug-prefix-map=");
        prefix_map.extend([name.as_os_str(), "=.".as_ref()]);
        // A fused multiply-add rounds once where a `Double` expression rounds twice.
        command.args(["-ffp-contract=off", "-pthread", "-pipe", "-I."]).arg(prefix_map);
        command.args(&self.cflags).arg("-c").arg(source).arg("-o").arg(object);
        command
    }

    pub fn link(
        &self,
        objects: &[PathBuf],
        libraries: &[String],
        output: &Path,
    ) -> Result<Command> {
        let mut command = self.command();
        command.arg(if self.targets_apple { "-Wl,-dead_strip" } else { "-Wl,--gc-sections" });
        command.args(&self.cflags);
        if objects.len() > MOST_NAMED_OBJECTS {
            let list = output.with_extension("objects");
            std::fs::write(&list, response_file(objects)).map_err(Error::io("write", &list))?;
            command.arg(OsString::from_iter(["@".into(), list.into_os_string()]));
        } else {
            command.args(objects);
        }
        command.arg("-o").arg(output).args(&self.ldflags);
        command.args(libraries.iter().map(|name| format!("-l{name}"))).args(["-lm", "-pthread"]);
        Ok(command)
    }

    /// Flags that about halve the time to link, unless the user has a say in linking.
    pub fn quick_link_flags(&self) -> Option<&'static [&'static str]> {
        let concerns_linking = |word: &OsString| {
            let word = word.to_string_lossy();
            ["-fuse-ld", "--ld-path", "-flto", "-B", "-Wl,"]
                .iter()
                .any(|flag| word.starts_with(flag))
        };
        let mut words = self.compiler.iter().chain(&self.cflags).chain(&self.ldflags);
        let flags: &[&str] = &[GOLD, "-Wl,--build-id=none"];
        (self.has_gold && !words.any(concerns_linking)).then_some(flags)
    }

    /// Changes with anything but the objects that decides what linking gives, the content of the
    /// archives and objects that `LDFLAGS` leads to included.
    pub fn link_identity(&self, libraries: &[String]) -> Key {
        let words: Vec<&str> = self.ldflags.iter().filter_map(|word| word.to_str()).collect();
        let values = |flag: &'static str| {
            let joined = words.iter().filter_map(move |word| word.strip_prefix(flag));
            let apart = words.windows(2).filter(move |pair| pair[0] == flag).map(|pair| pair[1]);
            joined.chain(apart).filter(|value| !value.is_empty())
        };
        let mut inputs: Vec<PathBuf> = words.iter().map(PathBuf::from).collect();
        for name in values("-l").chain(libraries.iter().map(String::as_str)) {
            inputs
                .extend(values("-L").map(|folder| Path::new(folder).join(format!("lib{name}.a"))));
        }
        let contents: Vec<_> = inputs.iter().map(|path| Key::of_file(path).ok()).collect();
        Key::of(&(self.identity, self.has_gold, &self.ldflags, libraries, contents))
    }
}

/// The paths as gcc and clang read them from `@FILE`.
fn response_file(paths: &[PathBuf]) -> Vec<u8> {
    let mut text = Vec::new();
    for path in paths {
        for &byte in path.as_os_str().as_encoded_bytes() {
            text.extend((byte.is_ascii_whitespace() || b"\\'\"".contains(&byte)).then_some(b'\\'));
            text.push(byte);
        }
        text.push(b'\n');
    }
    text
}
