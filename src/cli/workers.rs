//! Keeping the thread pool awake through a short run.
//!
//! A simulation alternates parallel and serial stages of a few milliseconds. A worker that sleeps between them is
//! often woken on the core of its waker, above all in a virtual machine, and the two then share that core.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// A worker that has found nothing to do for this long sleeps after all.
const PATIENCE: Duration = Duration::from_millis(60);

/// Releases the other workers even if the work panics.
struct Finish<'a>(&'a AtomicBool);

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Runs `work` on one worker while the others stand by for its parallel stages.
pub fn with_workers_awake<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let (work, arrived, finished) = (Mutex::new(Some(work)), AtomicUsize::new(0), AtomicBool::new(false));
    let results = rayon::broadcast(|worker| {
        // The last to arrive does the work. Any other could meet this call halfway through a stage, and stall it.
        if arrived.fetch_add(1, Ordering::AcqRel) + 1 == worker.num_threads() {
            let _finish = Finish(&finished);
            return work.lock().ok().and_then(|mut work| work.take()).map(|work| work());
        }
        let mut idle_since = Instant::now();
        while !finished.load(Ordering::Relaxed) && idle_since.elapsed() < PATIENCE {
            match rayon::yield_now() {
                Some(rayon::Yield::Executed) => idle_since = Instant::now(),
                _ => std::thread::yield_now(),
            }
        }
        None
    });
    results.into_iter().flatten().next().expect("one worker is the last to arrive")
}

#[cfg(test)]
mod tests {
    use super::*;
    use rayon::prelude::*;

    #[test]
    fn the_work_runs_once_with_any_number_of_workers() {
        for threads in [1, 2, 7] {
            let (pool, mut runs) = (rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap(), 0);
            let sum: u64 = pool.install(|| {
                with_workers_awake(|| {
                    runs += 1;
                    (1..=1000_u64).into_par_iter().sum()
                })
            });
            assert_eq!((sum, runs), (500_500, 1));
        }
    }
}
