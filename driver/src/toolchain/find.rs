//! Asking the C compiler about itself, and telling when it has become another.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use cpc_backend_c::runtime;
use serde::{Deserialize, Serialize};

use super::flags::{self, Names};
use super::headers::{self, Compilation, SearchPath};
use super::process::capture;
use super::settings::{Settings, programs_named};
use super::{Author, GOLD, Toolchain, current_folder, prerequisites};
use crate::cache::{Key, Store};
use crate::error::{Error, Result};
use crate::files::{Disk, Files};
use crate::inputs::{Inputs, Tracker};

/// The flags that choose the linker, or the folders that it searches by itself.
const LINKER_CHOICES: [&str; 6] = ["-fuse-ld=", "--ld-path=", "-B/", "--sysroot=", "-specs=", "-m"];

/// What is known of a compiler with given settings.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Facts {
    pub targets_apple: bool,
    pub has_gold: bool,
    pub linker_reports_inputs: bool,
    /// Whether something that `cpc` cannot see, such as a wrapper, turns on `-ffast-math`.
    pub has_fast_math: bool,
    pub headers: SearchPath,
    pub library_folders: Vec<OsString>,
    /// The hashes of all that goes into compiling `cpc`'s own C, and of the linker's programs.
    pub compiling: Key,
    pub linking: Key,
    /// The programs, the files that flags name, and the system's headers that `cpc`'s own C uses.
    pub inputs: Inputs,
}

impl Toolchain {
    pub fn find(store: &Store, version: Key) -> Result<Toolchain> {
        Toolchain::find_noting(store, version, &Disk)
    }

    /// Asking the compiler about itself takes longer than a build with nothing to do, so the
    /// answers are kept until the settings or a file that they depend on changes. `files` is told
    /// of those files, even if no compiler is found.
    pub(crate) fn find_noting(store: &Store, version: Key, files: &dyn Files) -> Result<Toolchain> {
        let here = current_folder();
        let mut tracker = Tracker::new(&here, None);
        let settings = Settings::read(&mut tracker);
        files.note(&tracker.finish(), &here);
        let settings = settings?;

        let ldflags = linker_choices(&settings);
        let memo = Key::of(&("toolchain", version, Settings { ldflags, ..settings.clone() }));
        let facts = match store.get::<Facts>(memo) {
            Some(facts) if facts.inputs.change(&here).is_none() => facts,
            stale => {
                let mut tracker = Tracker::new(&here, stale.as_ref().map(|it| &it.inputs));
                let probed = Facts::probe(&settings, store, &mut tracker);
                let inputs = tracker.finish();
                files.note(&inputs, &here);
                let (mut facts, is_lasting) = probed?;
                facts.compiling = Key::of(&(facts.compiling, inputs.hash_of_contents()));
                facts.inputs.extend(&inputs, &here);
                if is_lasting {
                    store.put(memo, &facts);
                }
                facts
            }
        };
        files.note(&facts.inputs, &here);
        let Settings { compiler, cflags, compiler_variables, .. } = &settings;
        let identity = Key::of(&(facts.compiling, compiler, cflags, compiler_variables));
        Ok(Toolchain { settings, facts, identity })
    }
}

impl Facts {
    /// `tracker` learns of the inputs of compiling, which the result lacks. The result also tells
    /// whether it may be kept: flags that the compiler refuses are left for a build to report.
    fn probe(settings: &Settings, store: &Store, tracker: &mut Tracker) -> Result<(Facts, bool)> {
        track_compiler(settings, tracker);
        // Even this question makes `zig cc` write a file.
        let scratch = store.scratch()?;
        let folder = scratch.path();
        let version = capture(settings.command_in(folder, Author::Cpc).arg("--version"))?;
        if !version.status.success() {
            let name = settings.compiler.join(OsStr::new(" "));
            let said = String::from_utf8_lossy(&version.stderr);
            let cause = format!("`{}` does not work as a C compiler\n{said}", name.display());
            return Err(Error::failed(cause, "set CC to one that does, such as gcc or clang"));
        }
        let version = String::from_utf8_lossy(&version.stdout);

        let ask = |flags: &[OsString], question: &[&str]| {
            let mut command = settings.command_in(folder, Author::Cpc);
            capture(
                command.args(flags::keeping_meaning(&settings.cflags)).args(flags).args(question),
            )
        };
        let own = runtime::HEADERS.iter().chain(runtime::SOURCES).chain(cpc_stdlib::FILES);
        let own = own.filter(|(name, _)| name.ends_with(".c") || name.ends_with(".h"));
        let source = folder.join("probe.c");
        fs::write(&source, headers::including_all(own.map(|(_, text)| *text)))
            .map_err(Error::io("write", &source))?;
        let question =
            ["-E", "-P", "-dD", "-v", "-w", "-O2", "-I.", "-MD", "-MF", "probe.d", "probe.c"];
        let preprocessed = ask(&[], &question)?;
        let headers =
            SearchPath::parse(&preprocessed.stderr).unwrap_or_else(|| SearchPath::of(settings));
        let rule = fs::read(folder.join("probe.d")).ok().filter(|_| preprocessed.status.success());
        let reported = rule.map(|rule| prerequisites(&rule));
        if reported.is_none() {
            // The headers that the flags name are then followed from here.
            let forced = flags::paths(&[&settings.compiler[..], &settings.cflags].concat());
            let lines = forced.iter().filter(|(names, _)| *names == Names::Header);
            let text: String =
                lines.map(|(_, it)| format!("#include \"{}\"\n", it.display())).collect();
            let rest = fs::read_to_string(&source).unwrap_or_default();
            fs::write(&source, text + &rest).map_err(Error::io("write", &source))?;
        }
        Compilation { folder, source: "probe.c".as_ref(), reported }.track(&headers, tracker);
        let text = String::from_utf8_lossy(&preprocessed.stdout);

        let choices = linker_choices(settings);
        let folders = ask(&choices, &["-print-search-dirs"])?.stdout;
        let mut programs = listed("programs: ", &folders);
        programs.extend(settings.path.iter().flat_map(std::env::split_paths));
        ["cc1", "as"].iter().for_each(|name| track_program(in_each(&programs, name), tracker));
        let mut linker = Tracker::new(tracker.base(), None);
        for name in linker_names(settings) {
            track_program(in_each(&programs, &name), &mut linker);
        }
        let linker = linker.finish();
        let help = ask(&choices, &["-Wl,--help"])?.stdout;
        let mut library_folders = listed("libraries: ", &folders);
        library_folders.extend(settings.folders_in("LIBRARY_PATH"));
        library_folders
            .extend(["/usr/local/lib", "/usr/local/lib64", "/usr/lib"].map(PathBuf::from));

        let first = |word: &OsString| {
            programs_named(word, settings.path.as_deref()).find(|it| it.is_file())
        };
        let chosen =
            Vec::from_iter(settings.compiler.iter().map(|it| Key::of_file(&first(it)?).ok()));
        let facts = Facts {
            targets_apple: version.contains("-apple-") || text.contains("#define __APPLE__ "),
            has_gold: ask(&[], &[GOLD, "-Wl,--version"])?.stdout.starts_with(b"GNU gold"),
            linker_reports_inputs: String::from_utf8_lossy(&help).contains("--dependency-file"),
            has_fast_math: text.contains("#define __FINITE_MATH_ONLY__ 1")
                || text.contains("#define __ASSOCIATIVE_MATH__ 1"),
            headers,
            library_folders: library_folders.into_iter().map(OsString::from).collect(),
            compiling: Key::of(&(chosen, &version, &text, preprocessed.status.success())),
            linking: linker.hash_of_contents(),
            inputs: linker,
        };
        Ok((facts, preprocessed.status.success()))
    }
}

fn linker_choices(settings: &Settings) -> Vec<OsString> {
    let mut choices = Vec::new();
    for (index, word) in settings.ldflags.iter().enumerate() {
        let is_passed_on = index > 0 && settings.ldflags[index - 1] == "-Xlinker";
        if word == "-B" || word == "--sysroot" {
            choices.extend(settings.ldflags[index..].iter().take(2).cloned());
        } else if flags::starts_with_any(word, &LINKER_CHOICES) && !is_passed_on {
            choices.push(word.clone());
        }
    }
    choices
}

fn linker_names(settings: &Settings) -> Vec<OsString> {
    let mut names = vec![OsString::from("ld"), "ld.gold".into()];
    for word in settings.compiler.iter().chain(&settings.cflags).chain(&settings.ldflags) {
        let kind = flags::strip(word, "-fuse-ld=");
        names.extend(kind.map(|kind| OsString::from_iter([OsStr::new("ld."), kind])));
        names.extend(flags::strip(word, "--ld-path=").map(OsString::from));
    }
    names
}

/// Notes the programs of `CC`, and the files that the flags name.
fn track_compiler(settings: &Settings, tracker: &mut Tracker) {
    let words = settings.compiler.iter().filter(|word| !flags::starts_with_any(word, &["-"]));
    // A wrapper may pass the call on to the next match on the `PATH`, or to `cc`.
    for word in words.map(OsString::as_os_str).chain([OsStr::new("cc")]) {
        programs_named(word, settings.path.as_deref()).for_each(|it| _ = tracker.try_read(&it));
    }
    for (names, path) in flags::paths(&[&settings.compiler[..], &settings.cflags].concat()) {
        if names >= Names::Header && Path::new(&path).is_absolute() {
            tracker.try_read(path.as_ref());
            if names == Names::Header {
                tracker.try_read(&Path::new(&path).with_added_extension("gch"));
            }
        }
    }
}

fn track_program(mut candidates: impl Iterator<Item = PathBuf>, tracker: &mut Tracker) {
    let may_run =
        |path: &Path| path.metadata().is_ok_and(|it| it.permissions().mode() & 0o111 != 0);
    candidates.find(|path| tracker.try_read(path) && may_run(path));
}

fn in_each(folders: &[PathBuf], name: impl AsRef<Path>) -> impl Iterator<Item = PathBuf> {
    folders.iter().map(move |folder| folder.join(&name))
}

/// The folders on a line of the answer to `-print-search-dirs`, each once.
fn listed(title: &str, answer: &[u8]) -> Vec<PathBuf> {
    let mut lines = answer.split(|&byte| byte == b'\n');
    let list = lines.find_map(|line| line.strip_prefix(title.as_bytes())).unwrap_or_default();
    let list = OsStr::from_bytes(list.strip_prefix(b"=").unwrap_or(list));
    let mut seen = rustc_hash::FxHashSet::default();
    let folders = std::env::split_paths(list).filter(|folder| folder.is_absolute());
    folders.filter(|it| seen.insert(it.canonicalize().unwrap_or_else(|_| it.clone()))).collect()
}
