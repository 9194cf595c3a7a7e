//! Threads that last for one call. Rayon's global pool would stay in the host's process for ever.

use std::thread;

use rayon::ThreadPoolBuilder;

use crate::status::Failure;
use crate::{ICAS_ERROR_OPTION, ICAS_ERROR_SYSTEM};

/// More is taken for a mistake, such as a negative number.
const MOST_THREADS: usize = 1024;

pub(crate) fn check(threads: usize) -> Result<usize, Failure> {
    if threads > MOST_THREADS {
        let message = format!("the threads must be from 0 to {MOST_THREADS}, not {threads}");
        return Err(Failure(ICAS_ERROR_OPTION, message));
    }
    Ok(threads)
}

/// Joins its threads when dropped, so also after a panic.
struct Workers(Vec<thread::JoinHandle<()>>);

impl Drop for Workers {
    fn drop(&mut self) {
        for worker in self.0.drain(..) {
            // A panic in the work has reached the caller already.
            let _ = worker.join();
        }
        if let Ok(sweeper) = thread::Builder::new().spawn(sweep) {
            let _ = sweeper.join();
        }
    }
}

/// Rayon's queues keep a record of each ended thread until another thread collects it, and leak
/// checkers report those records as possibly lost. Collecting registers the thread that does it, so
/// this must not run on the caller's.
fn sweep() {
    // A record is freed two epochs after it is unlinked.
    for _ in 0..4 {
        crossbeam_epoch::pin().flush();
    }
}

/// Runs `work` on a new pool of `threads`, or of one for each CPU if that is 0.
pub(crate) fn run<T: Send>(
    threads: usize,
    work: impl FnOnce() -> Result<T, icas_profile::Error> + Send,
) -> Result<T, Failure> {
    // Declared before the pool, whose drop tells the threads to end.
    let mut workers = Workers(Vec::new());
    let pool = ThreadPoolBuilder::new()
        .num_threads(check(threads)?)
        .spawn_handler(|worker| {
            let builder = thread::Builder::new().name("icas".into());
            workers.0.push(builder.spawn(|| worker.run())?);
            Ok(())
        })
        .build()
        .map_err(|error| {
            let message = format!("cannot start threads ({error}); ask for fewer");
            Failure(ICAS_ERROR_SYSTEM, message)
        })?;
    Ok(pool.install(work)?)
}
