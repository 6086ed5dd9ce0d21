//! Sleeping until the disk may have changed: on the system's events, or by polling.

use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use notify::{Config, ErrorKind, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::scope::Scope;
use crate::inputs::Inputs;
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

    /// Returns once some input has changed.
    pub fn await_change(&mut self, inputs: &Inputs, console: &Console) {
        let has_changed = || inputs.change(Path::new("/")).is_some();
        loop {
            // A watch stays with its folder when that is moved or deleted, so each wait has new
            // ones. They are set before the disk is compared, which leaves no gap.
            let subscription = (!self.polls).then(|| subscribe(inputs));
            let start = Instant::now();
            if has_changed() {
                return;
            }
            match subscription {
                Some(Ok((_watcher, events))) => {
                    await_burst(&events);
                    if has_changed() {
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

fn subscribe(inputs: &Inputs) -> notify::Result<(RecommendedWatcher, Receiver<()>)> {
    let scope = Arc::new(Scope::of(inputs));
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
    for path in &scope.watched {
        match watcher.watch(path, RecursiveMode::NonRecursive) {
            // It has gone since the scope was drawn up, or the user may pass through it but not
            // read it, as with the folder of all homes on some systems.
            Err(_) if std::fs::File::open(path).is_err() => {}
            result => result?,
        }
    }
    // A link may have been changed, or a folder made, before its watch was set.
    if Scope::of(inputs) != *scope {
        sender.try_send(()).ok();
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
