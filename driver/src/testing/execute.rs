//! Runs a test's program, within limits on its time and on its output.

use std::io::{self, Read};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process_group};

/// A program that writes more than this to a stream finds it closed.
pub const MOST_OUTPUT: usize = 256 << 20;

/// How long to wait for output once a program has ended. A process that it started may hold a
/// stream open for ever.
const LAST_OUTPUT: Duration = Duration::from_secs(1);

pub struct Run {
    /// `None` if the time ran out.
    pub status: Option<ExitStatus>,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

/// A process group for a test and all that it starts, which cannot outlive `cpc`.
///
/// No handler runs on `SIGKILL`. So the group's leader is a shell that waits for the end of a pipe
/// from this process, and then kills the group.
struct Group {
    leader: Child,
}

impl Group {
    fn new() -> io::Result<Group> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "read line; kill -s KILL 0"]).env_clear().process_group(0);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Group { leader: shell.spawn()? })
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        kill_process_group(Pid::from_child(&self.leader), Signal::KILL).ok();
        self.leader.wait().ok();
    }
}

pub fn execute(command: &mut Command, time: Duration) -> io::Result<Run> {
    let group = Group::new()?;
    command.process_group(group.leader.id() as i32);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let start = Instant::now();
    let streams = [drain(child.stdout.take()), drain(child.stderr.take())];
    let mut outputs = [None, None];
    let mut collect = |patience| {
        for (output, stream) in outputs.iter_mut().zip(&streams) {
            *output = output.take().or_else(|| stream.recv_timeout(patience).ok());
        }
        outputs.iter().all(Option::is_some)
    };
    let mut status = None;
    while status.is_none() && start.elapsed() < time {
        // A program ends as its streams close, unless it closed them or passed them on.
        if collect(Duration::from_millis(50)) {
            thread::sleep(Duration::from_micros(200));
        }
        status = child.try_wait()?;
    }
    if status.is_some() {
        collect(LAST_OUTPUT);
    }
    drop(group);
    child.kill()?;
    child.wait()?;
    collect(LAST_OUTPUT);
    let [stdout, stderr] = outputs.map(Option::unwrap_or_default);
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
