//! Runs a test's program, within limits on its time and on its output.

use std::io::{self, Read};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

/// A program that writes more than this to a stream finds it closed.
pub const MOST_OUTPUT: usize = 256 << 20;

pub struct Run {
    /// `None` if the time ran out.
    pub status: Option<ExitStatus>,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

pub fn execute(command: &mut Command, time: Duration) -> io::Result<Run> {
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let start = Instant::now();
    let left = || time.saturating_sub(start.elapsed());
    let streams = [drain(child.stdout.take()), drain(child.stderr.take())];
    let closed = streams.each_ref().map(|stream| stream.recv_timeout(left()).ok());
    // A program ends as its streams close, unless it closed them itself.
    let mut status = child.try_wait()?;
    while status.is_none() && !left().is_zero() {
        thread::sleep(Duration::from_millis(1));
        status = child.try_wait()?;
    }
    if status.is_none() {
        child.kill()?;
        child.wait()?;
    }
    // A process that the program started may hold a stream open for ever.
    let mut outputs = closed.into_iter().zip(streams).map(|(closed, stream)| {
        closed.or_else(|| stream.recv_timeout(Duration::from_secs(1)).ok()).unwrap_or_default()
    });
    let (stdout, stderr) = outputs.next().zip(outputs.next()).unwrap_or_default();
    Ok(Run { status, stdout, stderr })
}

/// Gives all that a stream carried, once it is closed.
fn drain(stream: Option<impl Read + Send + 'static>) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut bytes = Vec::new();
        stream?.take(MOST_OUTPUT as u64).read_to_end(&mut bytes).ok()?;
        sender.send(bytes).ok()
    });
    receiver
}
