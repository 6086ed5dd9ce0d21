//! Running tasks in parallel, each after those that it needs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Condvar, Mutex};

use crate::threads;

struct Queue {
    /// The lowest goes first, so that one job works in the tasks' own order.
    ready: BinaryHeap<Reverse<usize>>,
    waiting_for: Vec<usize>,
    unstarted: usize,
}

/// Ends the waiting of the other threads if this one panics.
struct Abandon<'a>(&'a Mutex<Queue>, &'a Condvar);

impl Drop for Abandon<'_> {
    fn drop(&mut self) {
        if let Ok(mut queue) = self.0.lock() {
            queue.unstarted = 0;
        }
        self.1.notify_all();
    }
}

/// Runs each task once. There must be no cycle among the `prerequisites`.
///
/// A task is given its index, and a function that it must call once its dependents may start.
pub(super) fn run(
    jobs: usize,
    prerequisites: &[Vec<usize>],
    task: impl Fn(usize, &dyn Fn()) + Sync,
) {
    let count = prerequisites.len();
    let mut dependents = vec![Vec::new(); count];
    for (index, needed) in prerequisites.iter().enumerate() {
        needed.iter().for_each(|&prerequisite| dependents[prerequisite].push(index));
    }
    let queue = Mutex::new(Queue {
        ready: (0..count).filter(|&index| prerequisites[index].is_empty()).map(Reverse).collect(),
        waiting_for: prerequisites.iter().map(Vec::len).collect(),
        unstarted: count,
    });
    let changed = Condvar::new();
    let next = || {
        let must_wait = |queue: &mut Queue| queue.unstarted > 0 && queue.ready.is_empty();
        let mut queue = changed.wait_while(queue.lock().unwrap(), must_wait).unwrap();
        queue.unstarted = queue.unstarted.checked_sub(1)?;
        queue.ready.pop()
    };
    let release = |index: usize| {
        let mut queue = queue.lock().unwrap();
        for &dependent in &dependents[index] {
            queue.waiting_for[dependent] -= 1;
            if queue.waiting_for[dependent] == 0 {
                queue.ready.push(Reverse(dependent));
                changed.notify_one();
            }
        }
    };
    threads::run_workers(jobs.min(count), || {
        let _abandon = Abandon(&queue, &changed);
        while let Some(Reverse(index)) = next() {
            task(index, &|| release(index));
        }
    });
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn a_task_starts_after_its_prerequisites() {
        let prerequisites: Vec<Vec<usize>> = (0..200)
            .map(|task| (0..task).filter(|other| task % (other + 2) == 0).collect())
            .collect();
        let done = Mutex::new(Vec::new());
        run(4, &prerequisites, |task, release| {
            let mut done = done.lock().unwrap();
            assert!(prerequisites[task].iter().all(|needed| done.contains(needed)));
            done.push(task);
            release();
        });
        assert_eq!(done.into_inner().unwrap().len(), 200);
    }

    #[test]
    fn independent_tasks_run_at_once() {
        let all_three = Barrier::new(3);
        let leaders = Mutex::new(0);
        run(3, &[vec![], vec![0], vec![0], vec![0]], |task, release| {
            if task > 0 && all_three.wait().is_leader() {
                *leaders.lock().unwrap() += 1;
            }
            release();
        });
        assert_eq!(leaders.into_inner().unwrap(), 1);
    }

    #[test]
    #[should_panic]
    fn a_panic_is_not_a_hang() {
        run(3, &[vec![], vec![0], vec![1]], |_, _| panic!("a bug in a pass"));
    }
}
