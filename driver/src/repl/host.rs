//! The prompt's side of the process that runs the compiled entries. `host.c` has the protocol.

use std::io::{self, BufRead, BufReader, Write};
use std::net::Shutdown;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};

use crate::build::Build;
use crate::error::{Error, Result};

/// The host's process id while it runs an entry, and 0 otherwise.
static RUNNING: AtomicI32 = AtomicI32::new(0);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on SIGINT ends the running entry, and not the prompt.
pub fn catch_interrupts() -> io::Result<()> {
    let pass_on = || {
        INTERRUPTED.store(true, SeqCst);
        if let host @ 1.. = RUNNING.load(SeqCst) {
            // SAFETY: `kill` takes no pointer, and the host has not been reaped while it is RUNNING.
            unsafe { libc::kill(host, libc::SIGINT) };
        }
    };
    // SAFETY: the action only uses atomics and `kill`, which are safe in a signal handler.
    unsafe { signal_hook::low_level::register(libc::SIGINT, pass_on) }.map(drop)
}

/// Whether SIGINT has come since the last [`take_interrupt`].
pub fn is_interrupted() -> bool {
    INTERRUPTED.load(SeqCst)
}

pub fn take_interrupt() -> bool {
    INTERRUPTED.swap(false, SeqCst)
}

/// Why an entry did not run to its end.
pub enum Stop {
    /// An error, after which the session goes on.
    Error(Error),
    /// The host is gone, and every value with it.
    Ended(ExitStatus),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Error(error)
    }
}

pub struct Host {
    child: Child,
    channel: BufReader<UnixStream>,
}

impl Host {
    /// Entries read the terminal if `shares_input`; piped input is the prompt's alone.
    pub fn start(build: Build, shares_input: bool) -> Result<Host> {
        let executable = build.host(include_str!("host.c"))?;
        let start = || {
            let (ours, theirs) = UnixStream::pair()?;
            let descriptor = theirs.as_raw_fd();
            let mut command = Command::new(&executable.path);
            command.arg(descriptor.to_string());
            command.stdin(if shares_input { Stdio::inherit() } else { Stdio::null() });
            // SAFETY: `fcntl` is safe between fork and exec, and `theirs` is open until after both.
            unsafe {
                command.pre_exec(move || match libc::fcntl(descriptor, libc::F_SETFD, 0) {
                    -1 => Err(io::Error::last_os_error()),
                    _ => Ok(()),
                })
            };
            Ok(Host { child: command.spawn()?, channel: BufReader::new(ours) })
        };
        start().map_err(|error: io::Error| {
            let cure = "CC must build for this machine, and the cache must allow programs to run";
            Error::failed(format!("cannot start the prompt's runtime: {error}"), cure)
        })
    }

    pub fn load(&mut self, library: &Path) -> Result<(), Stop> {
        let complaint = self.ask(b'L', library.as_os_str().as_encoded_bytes())?;
        Err(Stop::Error(match complaint.split_once("undefined symbol: ") {
            _ if complaint.is_empty() => return Ok(()),
            Some((_, symbol)) => Error::failed(
                format!("no C code defines the function `{symbol}`"),
                "check its `foreign` declaration, and the [c] section of cp.toml",
            ),
            None => Error::failed(format!("cannot load the compiled entry: {complaint}"), ""),
        }))
    }

    pub fn call(&mut self, symbol: &str) -> Result<(), Stop> {
        match self.ask(b'C', symbol.as_bytes())?.as_str() {
            "" => Ok(()),
            "!" => Err(Error::Reported.into()),
            complaint => Err(Error::internal(complaint.to_owned()).into()),
        }
    }

    fn ask(&mut self, letter: u8, text: &[u8]) -> Result<String, Stop> {
        let mut reply = Vec::new();
        RUNNING.store(self.child.id() as i32, SeqCst);
        let sent = self.channel.get_mut().write_all(&[&[letter], text, &[0]].concat());
        let answered = sent.and_then(|()| self.channel.read_until(0, &mut reply));
        RUNNING.store(0, SeqCst);
        if answered.is_ok() && reply.pop() == Some(0) {
            return Ok(String::from_utf8_lossy(&reply).into_owned());
        }
        Err(Stop::Ended(self.child.wait().unwrap_or_default()))
    }
}

impl Drop for Host {
    /// Lets the host end as a program does, which closes its files.
    fn drop(&mut self) {
        self.channel.get_ref().shutdown(Shutdown::Write).ok();
        self.child.wait().ok();
    }
}
