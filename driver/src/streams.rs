//! The standard streams, which wait even if another program has made them non-blocking.
//!
//! That flag belongs to the pipe or the terminal, and not to one process, so it is left as it is.
//! A stream that was closed is `/dev/null` by the time that `main` starts, so no file that `cpc`
//! opens takes its place.

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::path::Path;

use crate::error::{Error, Result};

pub struct Blocking<S>(S);

pub fn stdin() -> Blocking<io::Stdin> {
    Blocking(io::stdin())
}

pub fn stdout() -> Blocking<io::StdoutLock<'static>> {
    Blocking(io::stdout().lock())
}

/// Writes a command's result. A reader that has seen enough, as `head` does, is no failure.
pub fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = stdout();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.map_err(Error::io("write to", Path::new("standard output"))),
    }
}

/// Writes to standard error, in one piece. If that fails, there is nobody left to tell.
pub fn eprint(text: &str) {
    Blocking(io::stderr().lock()).write_all(text.as_bytes()).ok();
}

impl<S: AsFd> Blocking<S> {
    /// Whether a read would return, within this time.
    pub fn has_input_within(&self, milliseconds: i32) -> bool {
        self.poll(libc::POLLIN, milliseconds)
    }

    /// Waits for an event, for ever if `milliseconds` is negative, and tells whether it came.
    fn poll(&self, events: libc::c_short, milliseconds: libc::c_int) -> bool {
        let mut entry = libc::pollfd { fd: self.0.as_fd().as_raw_fd(), events, revents: 0 };
        // SAFETY: the pointer is to one entry, which outlives the call.
        unsafe { libc::poll(&mut entry, 1, milliseconds) > 0 }
    }

    fn retry<T>(
        &mut self,
        events: libc::c_short,
        mut attempt: impl FnMut(&mut S) -> io::Result<T>,
    ) -> io::Result<T> {
        loop {
            match attempt(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => self.poll(events, -1),
                result => return result,
            };
        }
    }
}

impl<S: Read + AsFd> Read for Blocking<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(libc::POLLIN, |stream| stream.read(buffer))
    }
}

impl<S: Write + AsFd> Write for Blocking<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(libc::POLLOUT, |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry(libc::POLLOUT, Write::flush)
    }
}
