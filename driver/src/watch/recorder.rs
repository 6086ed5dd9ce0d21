//! Gathers the inputs of a round of work.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use cpc_front::source::MAX_SIZE;

use crate::files::{Disk, Files};
use crate::inputs::{Inputs, Question};

/// The disk, with a note taken of each use.
#[derive(Default)]
pub(super) struct Recorder(Mutex<Inputs>);

impl Recorder {
    pub fn finish(self) -> Inputs {
        self.0.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner())
    }
}

impl Files for Recorder {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let is_file = path.is_file();
        // A failure is noted first, so that a file which appears meanwhile starts another round.
        if !is_file {
            self.depend_on(path, Question::Contents);
        }
        let contents = Disk.read(path);
        match &contents {
            _ if !is_file => {}
            Ok(bytes) if bytes.len() <= MAX_SIZE => {
                self.note(&Inputs::of_contents(path, bytes), path)
            }
            _ => {
                self.note(&Inputs::of_is_file(path, true), path);
                self.depend_on(path, Question::Contents);
            }
        }
        contents
    }

    fn is_file(&self, path: &Path) -> bool {
        let is_file = Disk.is_file(path);
        self.note(&Inputs::of_is_file(path, is_file), path);
        is_file
    }

    fn modules(&self, folder: &Path, depth: usize) -> Vec<PathBuf> {
        let paths = Disk.modules(folder, depth);
        self.note(&Inputs::of_modules(folder, depth, &paths), folder);
        paths
    }

    fn note(&self, inputs: &Inputs, base: &Path) {
        self.0.lock().unwrap().extend(inputs, base);
    }

    fn depend_on(&self, path: &Path, question: Question) {
        self.note(&Inputs::of(path, question), path);
    }
}
