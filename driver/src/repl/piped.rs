//! Entries from a pipe or a file.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Stdin};

use cpc_front::source::{self, Encoding};

use super::entry::{Progress, continues, progress};
use crate::error::{Error, Result};
use crate::report::{Located, SourceFile};
use crate::streams::{self, Blocking};

/// How long to wait for a line that might go on with a whole entry. A program that waits for each
/// answer before it writes more must get that answer.
const PATIENCE_MILLISECONDS: i32 = 100;

pub struct Piped {
    reader: BufReader<Blocking<Stdin>>,
    decoded: VecDeque<String>,
    /// A line that was read and turned out to start the next entry.
    ahead: Option<Result<String>>,
}

impl Piped {
    pub fn new() -> Piped {
        // Reads of this size pass by the buffer that `Stdin` has, which `poll` could not see.
        Piped {
            reader: BufReader::with_capacity(64 << 10, streams::stdin()),
            decoded: VecDeque::new(),
            ahead: None,
        }
    }

    pub fn next_entry(&mut self) -> Option<Result<String>> {
        let mut text = match self.ahead.take().or_else(|| self.line())? {
            Ok(line) => line,
            error => return Some(error),
        };
        loop {
            let state = progress(&text);
            let may_stand = matches!(state, Progress::Whole | Progress::Wrong);
            if state == Progress::Ended || (may_stand && !self.is_ready()) {
                return Some(Ok(text));
            }
            match self.line() {
                Some(Ok(line)) if continues(&text, state, &line) => text.extend(["\n", &line]),
                other => {
                    self.ahead = other;
                    return Some(Ok(text));
                }
            }
        }
    }

    fn is_ready(&self) -> bool {
        !self.decoded.is_empty()
            || !self.reader.buffer().is_empty()
            || self.reader.get_ref().has_input_within(PATIENCE_MILLISECONDS)
    }

    fn line(&mut self) -> Option<Result<String>> {
        if let Some(line) = self.decoded.pop_front() {
            return Some(Ok(line));
        }
        let mut bytes = Vec::new();
        self.reader.read_until(b'\n', &mut bytes).ok().filter(|&length| length > 0)?;
        // In UTF-16 that byte need not end a line.
        if matches!(Encoding::of(&bytes), Encoding::Utf16Le | Encoding::Utf16Be) {
            self.reader.read_to_end(&mut bytes).ok()?;
        }
        Some(match source::decode(&bytes) {
            Ok(text) => {
                let text = text.replace("\r\n", "\n").replace('\r', "\n");
                self.decoded = text.lines().map(str::to_owned).collect();
                Ok(self.decoded.pop_front().unwrap_or_default())
            }
            Err(error) => {
                let diagnostic = error.diagnostic();
                Err(Error::from(Located {
                    file: SourceFile::new("<input>", error.text),
                    diagnostic,
                }))
            }
        })
    }
}
