//! Threads that last for one call, or as long as the handles that keep them. Rayon's global pool
//! would stay in the host's process for ever.

use std::sync::Arc;
use std::thread;

use rayon::{ThreadPool, ThreadPoolBuilder};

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

/// Where a call's parallel work runs.
#[derive(Clone, Default)]
pub(crate) struct Threads {
    /// How many to start for each call, or 0 for one for each CPU.
    pub(crate) count: usize,
    /// Those to use instead.
    pub(crate) kept: Option<Arc<Pool>>,
}

impl Threads {
    pub(crate) fn run<T: Send, E: Send>(
        &self,
        work: impl FnOnce() -> Result<T, E> + Send,
    ) -> Result<T, Failure>
    where
        Failure: From<E>,
    {
        let pool = match &self.kept {
            Some(pool) => pool,
            None => &Pool::start(self.count)?,
        };
        Ok(pool.threads.install(work)?)
    }
}

/// Running threads, which have ended by the time that it has been dropped.
pub(crate) struct Pool {
    /// It is dropped first, which tells the threads to end.
    threads: ThreadPool,
    _workers: Workers,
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

impl Pool {
    /// `count` threads, or one for each CPU if that is 0.
    pub(crate) fn start(count: usize) -> Result<Arc<Self>, Failure> {
        let mut workers = Workers(Vec::new());
        let threads = ThreadPoolBuilder::new()
            .num_threads(check(count)?)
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
        Ok(Arc::new(Self {
            threads,
            _workers: workers,
        }))
    }
}
