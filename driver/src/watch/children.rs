//! The processes that a watcher starts, none of which may outlive it.

use std::fs;
use std::io;
use std::process::{Child, Command};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, getpid, kill_process};
use signal_hook::consts::{SIGCHLD, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::error::{Error, Result};
use crate::report::{Console, Style};

/// How long a process has to end by itself before it is killed.
const GRACE: Duration = Duration::from_secs(1);

/// The program stays in the watcher's process group, so that it can read the terminal.
#[derive(Clone, Default)]
pub struct Children {
    program: Arc<Mutex<Option<Child>>>,
}

impl Children {
    /// From now on, an interrupt stops every descendant of this process, and then ends it.
    pub fn supervise(style: &Style) -> Result<Children> {
        let failed = |error| Error::failed(format!("cannot listen for Ctrl-C: {error}"), "");
        let mut signals = Signals::new([SIGCHLD, SIGINT, SIGTERM]).map_err(failed)?;
        let children = Children::default();
        let (shared, console) = (children.clone(), Console::new(style));
        let listen = move || {
            for signal in &mut signals {
                if signal == SIGCHLD { shared.reap(&console) } else { shared.shut_down(signal) }
            }
        };
        std::thread::Builder::new().spawn(listen).map_err(failed)?;
        Ok(children)
    }

    /// Stops the program that is running, if one is, and then starts this one.
    pub fn replace_program(&self, command: &mut Command) -> io::Result<()> {
        let mut program = self.program.lock().unwrap();
        if let Some(old) = program.take() {
            stop(old);
        }
        #[cfg(target_os = "linux")]
        // SAFETY: the closure makes one system call, and touches no memory.
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(command, || {
                Ok(rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?)
            });
        }
        *program = Some(command.spawn()?);
        Ok(())
    }

    fn reap(&self, console: &Console) {
        let mut program = self.program.lock().unwrap();
        if let Some(Ok(Some(status))) = program.as_mut().map(Child::try_wait) {
            *program = None;
            let how = status.code().map_or(status.to_string(), |code| format!("status {code}"));
            console.status("Exited", &format!("with {how}"));
        }
    }

    fn shut_down(&self, signal: i32) {
        // Holding both keeps the other threads from starting a program, or reporting the deaths.
        let mut program = self.program.lock().unwrap();
        let _silence = io::stderr().lock();
        program.take().into_iter().for_each(stop);
        loop {
            let rest = descendants(getpid());
            if rest.is_empty() || !terminate(&rest) {
                break;
            }
        }
        signal_hook::low_level::emulate_default_handler(signal).ok();
    }
}

fn stop(mut program: Child) {
    let pid = Pid::from_child(&program);
    let others = descendants(pid);
    kill_process(pid, Signal::TERM).ok();
    terminate(&others);
    if !within_grace(|| !matches!(program.try_wait(), Ok(None))) {
        program.kill().ok();
        program.wait().ok();
    }
}

/// The result is false if some process would not die.
fn terminate(processes: &[Pid]) -> bool {
    let living = || processes.iter().copied().filter(|&pid| parent_of(pid).is_some());
    [Signal::TERM, Signal::KILL].into_iter().any(|signal| {
        for pid in living() {
            kill_process(pid, signal).ok();
        }
        within_grace(|| living().next().is_none())
    })
}

fn within_grace(mut is_done: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !is_done() {
        if start.elapsed() > GRACE {
            return false;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    true
}

/// The living processes below one, where the system has `/proc` to list them.
fn descendants(root: Pid) -> Vec<Pid> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let pids = entries.filter_map(|entry| Pid::from_raw(entry.file_name().to_str()?.parse().ok()?));
    let family: Vec<(Pid, Pid)> = pids.filter_map(|pid| Some((pid, parent_of(pid)?))).collect();
    let mut found = vec![root];
    let mut next = 0;
    while let Some(&parent) = found.get(next) {
        found.extend(family.iter().filter(|it| it.1 == parent).map(|it| it.0));
        next += 1;
    }
    found.split_off(1)
}

/// There is none once the process has ended, even if it has not been waited for.
fn parent_of(pid: Pid) -> Option<Pid> {
    let stat = fs::read(format!("/proc/{}/stat", pid.as_raw_nonzero())).ok()?;
    // The fields come after the program's name, which is in parentheses and may hold anything.
    let stat = String::from_utf8_lossy(&stat);
    let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
    fields.next().filter(|state| !matches!(*state, "Z" | "X"))?;
    Pid::from_raw(fields.next()?.parse().ok()?)
}
