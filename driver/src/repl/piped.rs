//! Entries from a pipe or a file.

use std::io::{self, BufRead, BufReader, Stdin};
use std::os::fd::AsRawFd;

use cpc_front::source;

use super::entry::{Progress, progress};
use crate::error::{Error, Result};
use crate::report::{Located, SourceFile};

/// How long to wait for a line that might go on with a whole entry. A program that waits for each
/// answer before it writes more must get that answer.
const PATIENCE_MILLISECONDS: i32 = 100;

pub struct Piped {
    reader: BufReader<Stdin>,
    /// A line that was read and turned out to start the next entry.
    ahead: Option<Result<String>>,
}

impl Piped {
    pub fn new() -> Piped {
        // Reads of this size pass by the buffer that `Stdin` has, which `poll` could not see.
        Piped { reader: BufReader::with_capacity(64 << 10, io::stdin()), ahead: None }
    }

    /// An unfinished entry takes the next line. So does a whole one without `;`, if the line is
    /// indented further than the entry's first, or closes what the entry has opened.
    pub fn next_entry(&mut self) -> Option<Result<String>> {
        let mut text = match self.ahead.take().or_else(|| self.line())? {
            Ok(line) => line,
            error => return Some(error),
        };
        let margin = |line: &str| line.len() - line.trim_start().len();
        let first_margin = margin(&text);
        loop {
            let state = progress(&text);
            if state == Progress::Ended || (state == Progress::Whole && !self.is_ready()) {
                break;
            }
            let continues = |line: &str| match state {
                Progress::Unclosed => true,
                Progress::Whole if line.trim().is_empty() => false,
                Progress::Whole => {
                    margin(line) > first_margin
                        || line.trim_start().starts_with([';', '}', ']', ')'])
                }
                _ => super::entry::split_command(line).is_none_or(|(name, _)| name.is_empty()),
            };
            match self.line() {
                Some(Ok(line)) if continues(&line) => text.extend(["\n", &line]),
                other => {
                    self.ahead = other;
                    break;
                }
            }
        }
        Some(Ok(text))
    }

    fn is_ready(&self) -> bool {
        let mut input = libc::pollfd {
            fd: self.reader.get_ref().as_raw_fd(),
            events: libc::POLLIN,
            revents: 0,
        };
        // SAFETY: the pointer is to the one `pollfd` that the count promises.
        !self.reader.buffer().is_empty()
            || unsafe { libc::poll(&mut input, 1, PATIENCE_MILLISECONDS) } > 0
    }

    fn line(&mut self) -> Option<Result<String>> {
        let mut bytes = Vec::new();
        self.reader.read_until(b'\n', &mut bytes).ok().filter(|&length| length > 0)?;
        Some(match source::decode(&bytes) {
            Ok(line) => Ok(line.trim_end_matches(['\r', '\n']).to_owned()),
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
