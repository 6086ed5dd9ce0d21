//! Threads with room for the compiler's passes, which recurse over the program.

use std::panic::resume_unwind;
use std::sync::Mutex;
use std::thread;

/// Address space only: a page costs memory once it is touched.
const STACK_SIZE: usize = 256 << 20;

/// Under `ulimit -v`, stacks must leave most of the address space to the heap.
fn room_for_stacks() -> usize {
    let limit = rustix::process::getrlimit(rustix::process::Resource::As).current;
    limit.map_or(usize::MAX, |bytes| (bytes / 6) as usize)
}

/// A builder for any thread that runs the compiler.
pub fn builder() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_SIZE.min(room_for_stacks()))
}

/// Runs `work` on a thread with a large stack, or on this one if the system refuses that.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let work = Mutex::new(Some(work));
    let run = || work.lock().unwrap().take().expect("the work runs once")();
    thread::scope(|scope| match builder().spawn_scoped(scope, run) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
        Err(_) => run(),
    })
}

/// Runs `worker` on up to `count` threads at once, and waits for them all. This thread is one of
/// them, so the work is done even if the system refuses every other.
pub fn run_workers(count: usize, worker: impl Fn() + Sync) {
    thread::scope(|scope| {
        for _ in 1..count.min(room_for_stacks() / STACK_SIZE) {
            if builder().spawn_scoped(scope, &worker).is_err() {
                break;
            }
        }
        worker();
    });
}

/// Another name for [`run_workers`].
pub use run_workers as crew;

/// Applies `work` to each item on up to `jobs` threads. The results are in the items' order.
pub fn map<T: Sync, R: Send>(jobs: usize, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let queue = Mutex::new(items.iter().enumerate());
    let results = Mutex::new(Vec::with_capacity(items.len()));
    let next = || queue.lock().unwrap().next();
    run_workers(jobs.min(items.len()), || {
        while let Some((index, item)) = next() {
            let result = work(item);
            results.lock().unwrap().push((index, result));
        }
    });
    let mut results = results.into_inner().unwrap();
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
