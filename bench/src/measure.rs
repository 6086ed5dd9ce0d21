//! The time and memory that a command takes.

use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

#[derive(Clone, Debug, Default)]
pub struct Measurement {
    /// In seconds.
    pub wall: f64,
    /// In seconds, of user and system time, with that of the command's children.
    pub cpu: f64,
    /// The largest resident set of the command or any one child, in bytes. A child starts with
    /// this process's own, so a benchmark should hold little memory itself.
    pub peak_memory: u64,
    pub stdout: String,
}

impl Measurement {
    /// The best of each figure.
    pub fn min(self, other: Measurement) -> Measurement {
        Measurement {
            wall: self.wall.min(other.wall),
            cpu: self.cpu.min(other.cpu),
            peak_memory: self.peak_memory.min(other.peak_memory),
            stdout: other.stdout,
        }
    }
}

/// Runs a command once. It must succeed.
pub fn measure(command: &mut Command) -> Result<Measurement> {
    let start = Instant::now();
    let child = command.stdout(Stdio::piped()).spawn();
    let mut child = child.with_context(|| format!("cannot run {:?}", command.get_program()))?;
    let mut stdout = Vec::new();
    child.stdout.take().context("the output is piped")?.read_to_end(&mut stdout)?;
    let mut status = 0;
    // SAFETY: `rusage` is plain numbers, and both pointers are to locals.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage), usage)
    };
    let wall = start.elapsed().as_secs_f64();
    ensure!(waited >= 0, io::Error::last_os_error());
    ensure!(status == 0, "{command:?} failed");
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Ok(Measurement {
        wall,
        cpu: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        peak_memory: usage.ru_maxrss as u64 * if cfg!(target_os = "macos") { 1 } else { 1024 },
        stdout: String::from_utf8_lossy(&stdout).into_owned(),
    })
}

/// One side of a comparison.
pub type Side<'a> = &'a mut dyn FnMut() -> Result<Measurement>;

/// The best figures of each side. The sides take turns, so that other load on the machine falls
/// on all of them alike.
pub fn compare<const N: usize>(runs: usize, mut sides: [Side; N]) -> Result<[Measurement; N]> {
    let mut best: [Measurement; N] = std::array::from_fn(|_| Measurement::default());
    for run in 0..runs {
        for (side, best) in sides.iter_mut().zip(&mut best) {
            let measured = side()?;
            *best = if run == 0 { measured } else { std::mem::take(best).min(measured) };
        }
    }
    Ok(best)
}
