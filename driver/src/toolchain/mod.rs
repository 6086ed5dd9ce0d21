//! The C compiler that `CC` names, and the commands that compile and link with it.

mod find;
mod flags;
mod headers;
mod libraries;
mod make_rule;
mod process;
mod response_file;
mod settings;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::{Deserialize, Serialize};

pub(crate) use headers::Compilation;
pub(crate) use libraries::Link;
pub(crate) use make_rule::linker_inputs;
pub use make_rule::prerequisites;
pub use process::{Failure, first_lines, run};

use crate::cache::Key;
use crate::error::{Error, Result};
use crate::inputs::{Question, Tracker};
use find::Facts;
use settings::Settings;

const GOLD: &str = "-fuse-ld=gold";

/// Variables through which gcc and clang take flags.
const HIDDEN_FLAGS: [&str; 3] =
    ["CCC_OVERRIDE_OPTIONS", "DEPENDENCIES_OUTPUT", "SUNPRO_DEPENDENCIES"];

/// More objects than this are listed in a file, since a command's length is limited.
const MOST_NAMED_OBJECTS: usize = 400;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Toolchain {
    settings: Settings,
    facts: Facts,
    /// Changes with the compiler's programs, with any flag for compiling, and with any file that
    /// compiling `cpc`'s own C reads.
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

/// Who wrote a C file. `cpc`'s own is spared the flags that would change what it means.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Author {
    Cpc,
    Package,
}

impl Author {
    fn flags(self, words: &[OsString]) -> Vec<OsString> {
        match self {
            Author::Cpc => flags::keeping_meaning(words),
            Author::Package => words.to_owned(),
        }
    }
}

/// Where the user's relative paths start. It may have been deleted.
pub(crate) fn current_folder() -> PathBuf {
    std::env::current_dir().unwrap_or_else(|_| "/".into())
}

/// Compilers and their caches take the current folder's name from `PWD`. Linux has one that is the
/// same for every folder.
fn portable_name(folder: &Path) -> &Path {
    Some(Path::new("/proc/self/cwd")).filter(|it| it.exists()).unwrap_or(folder)
}

impl Settings {
    fn command(&self, author: Author) -> Command {
        let mut command = Command::new(&self.compiler[0]);
        // Failures are recognised by their English text.
        command.args(author.flags(&self.compiler[1..])).env("LC_ALL", "C");
        command.envs(self.compiler_variables.iter().chain(&self.linker_variables).cloned());
        if self.path != std::env::var_os("PATH") {
            command.envs(self.path.iter().map(|path| ("PATH", path)));
        }
        for variable in HIDDEN_FLAGS {
            command.env_remove(variable);
        }
        command
    }

    fn command_in(&self, folder: &Path, author: Author) -> Command {
        let mut command = self.command(author);
        command.current_dir(folder).env("PWD", portable_name(folder));
        command
    }
}

impl Toolchain {
    pub fn command(&self) -> Command {
        self.settings.command(Author::Cpc)
    }

    /// What the user should know about this compiler.
    pub(crate) fn warning(&self) -> Option<&'static str> {
        self.facts.has_fast_math.then_some(
            "the C compiler has -ffast-math on by itself, so arithmetic on `Double` may go wrong",
        )
    }

    /// Whether a file that [`Toolchain::identity`] covers has changed since that was taken.
    pub(crate) fn has_changed(&self) -> bool {
        self.facts.inputs.change_among(Path::new("/"), |it| it == Question::Contents).is_some()
    }

    pub(crate) fn track_compilation(&self, compilation: &Compilation, tracker: &mut Tracker) {
        compilation.track(&self.facts.headers, tracker);
    }

    pub(crate) fn track_link(&self, link: &Link, tracker: &mut Tracker) {
        let is_flag = |word: &&OsString| flags::starts_with_any(word, &["-"]);
        let in_cc = self.settings.compiler.iter().skip_while(|word| !is_flag(word));
        let words = Vec::from_iter(in_cc.chain(self.cflags()).chain(self.ldflags()).cloned());
        link.track(&words, &self.facts.library_folders, tracker);
    }

    /// The flags that make the linker list the files that it reads, if it can.
    pub(crate) fn flags_to_report_inputs(&self, list: &Path) -> Vec<OsString> {
        let flag = OsString::from_iter([OsStr::new("--dependency-file="), list.as_os_str()]);
        if self.facts.linker_reports_inputs { vec!["-Xlinker".into(), flag] } else { Vec::new() }
    }

    /// `CFLAGS`, which linking needs too, for sanitizers and for other machines.
    pub fn cflags(&self) -> &[OsString] {
        &self.settings.cflags
    }

    pub fn ldflags(&self) -> &[OsString] {
        &self.settings.ldflags
    }

    /// Both files are named from `folder`, whose own path reaches neither the object nor the hash
    /// that a compiler cache takes.
    pub fn compile(&self, folder: &Path, source: &Path, object: &Path, recipe: Recipe) -> Command {
        self.compile_by(Author::Cpc, folder, source, object, recipe)
    }

    pub(crate) fn compile_by(
        &self,
        author: Author,
        folder: &Path,
        source: &Path,
        object: &Path,
        recipe: Recipe,
    ) -> Command {
        let mut command = self.settings.command_in(folder, author);
        command.arg(match (recipe.optimise, author) {
            (true, _) => "-O2",
            // Generated code runs twice as fast as with `-O0`, and compiles as quickly.
            (false, Author::Cpc) => "-Og",
            (false, Author::Package) => "-O0",
        });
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
        prefix_map.extend([portable_name(folder).as_os_str(), "=.".as_ref()]);
        // A fused multiply-add rounds once where a `Double` expression rounds twice.
        command.args(["-ffp-contract=off", "-pthread", "-pipe", "-I."]).arg(prefix_map);
        // A square root is then one instruction.
        command.args((author == Author::Cpc).then_some("-fno-math-errno"));
        command.args(author.flags(self.cflags())).arg("-c").arg(source).arg("-o").arg(object);
        command
    }

    pub fn link(
        &self,
        objects: &[PathBuf],
        libraries: &[String],
        output: &Path,
    ) -> Result<Command> {
        let mut command = self.command();
        command.arg(if self.facts.targets_apple { "-Wl,-dead_strip" } else { "-Wl,--gc-sections" });
        // With `-ffast-math` here, the program would start by turning off the smallest doubles.
        command.args(flags::keeping_meaning(self.cflags()));
        if objects.len() > MOST_NAMED_OBJECTS {
            let list = output.with_extension("objects");
            std::fs::write(&list, response_file::of_paths(objects))
                .map_err(Error::io("write", &list))?;
            command.arg(OsString::from_iter(["@".into(), list.into_os_string()]));
        } else {
            command.args(objects);
        }
        command.arg("-o").arg(output).args(flags::keeping_meaning(self.ldflags()));
        command.args(libraries.iter().map(|name| format!("-l{name}"))).args(["-lm", "-pthread"]);
        Ok(command)
    }

    /// Flags that about halve the time to link, unless the user has a say in linking.
    pub fn quick_link_flags(&self) -> Option<&'static [&'static str]> {
        let concerns_linking = |word: &OsString| {
            let word = word.to_string_lossy();
            ["-fuse-ld", "--ld-path", "-flto", "-B", "-Wl,", "-Xlinker", "-T"]
                .iter()
                .any(|flag| word.starts_with(flag))
        };
        let mut words = self.settings.compiler.iter().chain(self.cflags()).chain(self.ldflags());
        let flags: &[&str] = &[GOLD, "-Wl,--build-id=none"];
        (self.facts.has_gold && !words.any(concerns_linking)).then_some(flags)
    }

    /// Changes with the link command and the linker, but not with the files that they name.
    pub fn link_identity(&self, libraries: &[String]) -> Key {
        let Settings { ldflags, linker_variables, .. } = &self.settings;
        let linker = (self.facts.linking, self.facts.has_gold);
        Key::of(&(self.identity, linker, ldflags, linker_variables, libraries))
    }
}
