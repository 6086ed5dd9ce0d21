//! Sleeping until the disk may have changed: on the system's events, or by polling.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use notify::{Config, ErrorKind, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::recorder::{Observed, Scope};
use crate::report::Console;

/// A save or a checkout counts as over after this long without an event.
const QUIET: Duration = Duration::from_millis(15);
const LONGEST_BURST: Duration = Duration::from_secs(2);
const POLL_INTERVAL: Duration = Duration::from_millis(250);

pub(super) struct Monitor {
    polls: bool,
}

impl Monitor {
    pub fn new(polls: bool) -> Monitor {
        Monitor { polls }
    }

    /// Returns once what was observed no longer holds. If `is_restless`, it also calls `is_over`
    /// now and then, and returns if that says so.
    pub fn await_change(
        &mut self,
        observed: &Observed,
        roots: &[PathBuf],
        console: &Console,
        is_restless: bool,
        mut is_over: impl FnMut() -> bool,
    ) {
        loop {
            // A watch stays with its folder when that is moved or deleted, so each wait has new
            // ones. They are set before the disk is compared, which leaves no gap.
            let subscription =
                (!self.polls && !is_restless).then(|| subscribe(observed.scope(roots)));
            let start = Instant::now();
            if !observed.still_holds() || is_over() {
                return;
            }
            match subscription {
                Some(Ok((_watcher, events))) => {
                    await_burst(&events);
                    if !observed.still_holds() {
                        return;
                    }
                }
                Some(Err(error)) => {
                    console.note(&format!("{}, so changes are found by polling", cause(&error)));
                    self.polls = true;
                }
                // On a slow drive, reading takes at most a tenth of the time.
                None => std::thread::sleep(POLL_INTERVAL.max(9 * start.elapsed())),
            }
        }
    }
}

fn subscribe(scope: Scope) -> notify::Result<(RecommendedWatcher, Receiver<()>)> {
    let scope = Arc::new(scope);
    let (sender, events) = mpsc::sync_channel(1);
    let (filter, wake) = (scope.clone(), sender.clone());
    let handler = move |event: notify::Result<Event>| {
        let matters =
            |it: &Event| it.need_rescan() || it.paths.iter().any(|path| filter.covers(path));
        if event.as_ref().map_or(true, matters) {
            // If the channel is full, the wake-up is already on its way.
            wake.try_send(()).ok();
        }
    };
    let mut watcher =
        RecommendedWatcher::new(handler, Config::default().with_event_kinds(EventKindMask::CORE))?;
    for folder in &scope.folders {
        match watcher.watch(folder, RecursiveMode::NonRecursive) {
            // It has gone since the scope was drawn up.
            Err(_) if !folder.is_dir() => drop(sender.try_send(())),
            result => result?,
        }
    }
    Ok((watcher, events))
}

fn await_burst(events: &Receiver<()>) {
    events.recv().ok();
    let start = Instant::now();
    while start.elapsed() < LONGEST_BURST && events.recv_timeout(QUIET).is_ok() {}
}

fn cause(error: &notify::Error) -> String {
    match &error.kind {
        ErrorKind::MaxFilesWatch => {
            "the system's limit on watches (fs.inotify.max_user_watches) is reached".to_owned()
        }
        ErrorKind::Io(error) if error.raw_os_error() == Some(libc::EMFILE) => {
            "the system's limit on watchers (fs.inotify.max_user_instances) is reached".to_owned()
        }
        _ => format!("the system cannot report changes ({error})"),
    }
}
