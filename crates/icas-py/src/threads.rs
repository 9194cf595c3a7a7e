//! Working without the interpreter's lock, while Ctrl-C still works.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// How often Python may run its signal handlers: too soon for a person to notice the wait.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The pools that separators share, each with the process that started it and its `threads`.
static SHARED: Mutex<Vec<(u32, usize, Arc<ThreadPool>)>> = Mutex::new(Vec::new());

/// New threads: one for each CPU if `threads` is 0.
pub(crate) fn start(threads: usize) -> PyResult<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| PyRuntimeError::new_err(format!("cannot start threads: {cause}")))
}

/// Threads that are kept for later calls. A forked process inherits none, and starts its own.
pub(crate) fn shared(threads: usize) -> PyResult<Arc<ThreadPool>> {
    let process = std::process::id();
    let mut pools = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((.., pool)) = pools
        .iter()
        .find(|known| (known.0, known.1) == (process, threads))
    {
        return Ok(Arc::clone(pool));
    }
    let pool = Arc::new(start(threads)?);
    pools.push((process, threads, Arc::clone(&pool)));
    Ok(pool)
}

/// Runs `work` on a pool. When a signal handler raises an exception, the flag is set, and the
/// exception is passed on as soon as the work has stopped.
pub(crate) fn run<T: Send>(
    py: Python<'_>,
    pool: &ThreadPool,
    work: impl FnOnce(Arc<AtomicBool>) -> T + Send,
) -> PyResult<T> {
    py.detach(|| {
        let stop = Arc::new(AtomicBool::new(false));
        let (sender, receiver) = mpsc::channel();
        let flag = Arc::clone(&stop);
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work(flag))));
            loop {
                match receiver.recv_timeout(SIGNAL_INTERVAL) {
                    Ok(made) => return Ok(made),
                    Err(RecvTimeoutError::Timeout) => {}
                    // The scope passes the work's panic on in place of this.
                    Err(cause) => return Err(PyRuntimeError::new_err(cause.to_string())),
                }
                if let Some(Err(raised)) = Python::try_attach(|py| py.check_signals()) {
                    stop.store(true, Ordering::Relaxed);
                    return Err(raised);
                }
            }
        })
    })
}
