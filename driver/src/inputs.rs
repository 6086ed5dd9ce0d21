//! What a piece of work asked of the disk, and the answers.
//!
//! The work is out of date when a question has another answer. The cache keeps this record beside
//! each result of the C toolchain. A watcher gathers the records of a whole round, whether their
//! work was done or found in the cache, so the two cannot disagree about what is an input.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs::{self, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

use crate::cache::{self, Key};

/// File systems keep times no coarser than this. A file that has been still for longer cannot
/// change without a new stamp.
const TIME_RESOLUTION_SECONDS: i64 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Question {
    Contents,
    IsFile,
    Exists,
    /// Where the path leads, through its links.
    RealPath,
    /// The modules in a folder.
    Modules {
        depth: usize,
    },
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Answer {
    /// `None` if the question got two different answers.
    hash: Option<Key>,
    /// While the file has this stamp, it need not be read again.
    stamp: Option<Key>,
}

/// A relative path in it starts at a folder that its owner knows, so a checkout can move.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Inputs(BTreeMap<(OsString, Question), Answer>);

impl Inputs {
    /// The answer of this moment to one question.
    pub fn of(path: &Path, question: Question) -> Inputs {
        Inputs([((path.into(), question), ask(path, question, None))].into())
    }

    /// That a file has just been read, and held these bytes.
    pub fn of_contents(path: &Path, bytes: &[u8]) -> Inputs {
        Inputs::answered(path, Question::Contents, Key::of_bytes(bytes))
    }

    pub fn of_is_file(path: &Path, is_file: bool) -> Inputs {
        Inputs::answered(path, Question::IsFile, Key::of(&is_file))
    }

    pub fn of_modules(folder: &Path, depth: usize, modules: &[PathBuf]) -> Inputs {
        Inputs::answered(folder, Question::Modules { depth }, hash_of_paths(modules))
    }

    fn answered(path: &Path, question: Question, hash: Key) -> Inputs {
        Inputs([((path.into(), question), Answer { hash: Some(hash), stamp: None })].into())
    }

    pub fn questions(&self) -> impl Iterator<Item = (&Path, Question)> {
        self.0.keys().map(|(path, question)| (Path::new(path), *question))
    }

    /// Adds a record whose relative paths start at `base`.
    pub fn extend(&mut self, other: &Inputs, base: &Path) {
        for ((path, question), answer) in &other.0 {
            let known = self.0.entry((base.join(path).into(), *question)).or_insert(*answer);
            if known.hash != answer.hash {
                *known = Answer { hash: None, stamp: None };
            }
        }
    }

    /// A path whose answer is another now, among those whose question is `wanted`.
    pub fn change_among(&self, base: &Path, wanted: impl Fn(Question) -> bool) -> Option<&Path> {
        let mut entries = self.0.iter().filter(|((_, question), _)| wanted(*question));
        let changed = entries.find(|((path, question), answer)| {
            ask(&base.join(path), *question, Some(answer)).hash != answer.hash
        });
        changed.map(|((path, _), _)| Path::new(path))
    }

    pub fn change(&self, base: &Path) -> Option<&Path> {
        self.change_among(base, |_| true)
    }

    /// The hash of what was read, wherever it was found.
    pub fn hash_of_contents(&self) -> Key {
        let read = self.0.iter().filter(|((_, question), _)| *question == Question::Contents);
        Key::of(&BTreeSet::from_iter(read.map(|(_, answer)| answer.hash)))
    }
}

fn ask(path: &Path, question: Question, earlier: Option<&Answer>) -> Answer {
    let hash = match question {
        Question::Contents => return contents(path, earlier),
        Question::IsFile => Key::of(&path.is_file()),
        Question::Exists => Key::of(&path.exists()),
        Question::RealPath => Key::of(&path.canonicalize().ok().map(OsString::from)),
        Question::Modules { depth } => hash_of_paths(&crate::walk::modules(path, depth)),
    };
    Answer { hash: Some(hash), stamp: None }
}

fn contents(path: &Path, earlier: Option<&Answer>) -> Answer {
    let read = || -> io::Result<Answer> {
        let metadata = fs::metadata(path)?;
        // Opening a pipe could wait for ever.
        if !metadata.is_file() {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        let stamp = Some(cache::stamp_of(&metadata));
        if let Some(earlier) = earlier.filter(|earlier| earlier.stamp == stamp) {
            return Ok(*earlier);
        }
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        let is_still = metadata.ctime() + TIME_RESOLUTION_SECONDS < now as i64;
        Ok(Answer { hash: Some(Key::of_file(path)?), stamp: stamp.filter(|_| is_still) })
    };
    read().unwrap_or_else(|error| Answer {
        hash: Some(Key::of(&("unreadable", error.raw_os_error()))),
        stamp: None,
    })
}

fn hash_of_paths(paths: &[PathBuf]) -> Key {
    Key::of(&Vec::from_iter(paths.iter().map(|path| path.as_os_str())))
}

/// Makes the record of another program's work, by asking the disk what that program asked.
pub struct Tracker<'a> {
    base: &'a Path,
    /// An earlier record of the same work, whose hashes serve for files that are as they were.
    earlier: Option<&'a Inputs>,
    inputs: Inputs,
}

impl<'a> Tracker<'a> {
    pub fn new(base: &'a Path, earlier: Option<&'a Inputs>) -> Tracker<'a> {
        Tracker { base, earlier, inputs: Inputs::default() }
    }

    pub fn base(&self) -> &'a Path {
        self.base
    }

    /// Notes a file's contents.
    pub fn read(&mut self, path: &Path) {
        self.note(path, Question::Contents);
    }

    /// Notes whether there is a file, and tells. One note serves for all that a missing folder lacks.
    pub fn look_for(&mut self, path: &Path) -> bool {
        let is_file = self.base.join(path).is_file();
        let folders = path.ancestors().skip(1);
        match folders.take_while(|it| !is_file && !self.base.join(it).exists()).last() {
            Some(missing) => self.note(missing, Question::Exists),
            None => self.note(path, Question::IsFile),
        }
        is_file
    }

    /// Notes a file's contents or its absence, and tells whether it is there.
    pub fn try_read(&mut self, path: &Path) -> bool {
        let is_file = self.base.join(path).is_file() || self.look_for(path);
        if is_file {
            self.read(path);
        }
        is_file
    }

    /// Asks all the earlier questions again. Work that failed may not have told what it read.
    pub fn repeat_earlier(&mut self) {
        for (path, question) in self.earlier.into_iter().flat_map(Inputs::questions) {
            self.note(path, question);
        }
    }

    fn note(&mut self, path: &Path, question: Question) {
        let key = (OsString::from(path), question);
        let earlier = self.earlier.and_then(|earlier| earlier.0.get(&key));
        self.inputs.0.entry(key).or_insert_with(|| ask(&self.base.join(path), question, earlier));
    }

    /// Whether the answers are those that the program got. `start` is of a file written before it
    /// ran: a file that is newer, or that it read and is gone, may have changed under it.
    pub fn is_settled_since(&self, start: &Metadata) -> bool {
        let time = |it: &Metadata| (it.ctime(), it.ctime_nsec());
        self.inputs.questions().all(|(path, question)| match self.base.join(path).metadata() {
            Ok(metadata) => !metadata.is_file() || time(&metadata) <= time(start),
            Err(_) => question != Question::Contents,
        })
    }

    pub fn finish(self) -> Inputs {
        self.inputs
    }
}
