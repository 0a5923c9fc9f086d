//! The thread pool that replications, sweeps and grading share their work on.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::lang::STACK_BYTES;

const MAX_THREADS: usize = 1024;

/// The number of threads that `--jobs` stands for, where 0 means one for each core.
pub fn thread_count(jobs: usize) -> usize {
    match jobs {
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        jobs => jobs.min(MAX_THREADS),
    }
}

/// Calls `work` with each index, on up to `jobs` threads. After a break no further index is begun.
///
/// Indices are begun in ascending order, which a parallel iterator would not promise. So all those
/// before a break are done, and few results wait for an earlier one to be merged with.
pub fn for_each_parallel(
    indices: Range<u64>,
    jobs: usize,
    work: impl Fn(u64) -> ControlFlow<()> + Sync,
) {
    let next = AtomicU64::new(indices.start);
    let claim = |index: u64| (index < indices.end).then(|| index + 1);
    let worker = || {
        while let Ok(index) = next.fetch_update(Relaxed, Relaxed, claim) {
            if work(index).is_break() {
                next.store(indices.end, Relaxed);
            }
        }
    };
    // The calling thread is one of the workers. If no others can start, it does all the work.
    let threads = indices.end.saturating_sub(indices.start).min(thread_count(jobs) as u64) as usize;
    let builder = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES);
    if threads > 1
        && let Ok(pool) = builder.num_threads(threads - 1).build()
    {
        pool.in_place_scope(|scope| {
            scope.spawn_broadcast(|_, _| worker());
            worker();
        });
    } else {
        worker();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;

    fn visited(indices: Range<u64>, jobs: usize, break_from: u64) -> Vec<u64> {
        let seen = Mutex::new(Vec::new());
        for_each_parallel(indices, jobs, |index| {
            seen.lock().unwrap().push(index);
            if index < break_from { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let mut seen = seen.into_inner().unwrap();
        seen.sort_unstable();
        seen
    }

    #[test]
    fn each_index_up_to_a_break_is_visited_once() {
        for jobs in [1, 4] {
            assert_eq!(visited(3..500, jobs, u64::MAX), Vec::from_iter(3..500));
            let stopped = visited(0..u64::MAX, jobs, 99);
            assert_eq!(stopped[..100], Vec::from_iter(0..100));
            assert!(stopped.len() < 100 + jobs);
        }
    }
}
