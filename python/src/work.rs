//! Runs the library's work without the GIL, while the calling thread lets Python handle its signals.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use pyo3::prelude::*;
use stg2_lab::{Observer, Phase};

use crate::errors::Error;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
/// How long interrupted work may hold up the exception. After that it ends unseen, at its next look at [`Stop`].
const PATIENCE: Duration = Duration::from_millis(500);
/// What the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Tells the work that a signal handler has raised an exception.
#[derive(Default)]
pub struct Stop {
    is_asked: AtomicBool,
    waits: AtomicBool,
}

impl Stop {
    /// From now on the result is worth waiting for, and only a second signal gives it up.
    pub fn wait_for_result(&self) {
        self.waits.store(true, Ordering::Relaxed);
    }
}

impl Observer for Stop {
    fn progress(&self, phase: Phase, _done: u64, _total: u64, _lightpaths: usize) {
        if phase == Phase::Improvement {
            self.wait_for_result();
        }
    }

    fn interrupted(&self) -> bool {
        self.is_asked.load(Ordering::Relaxed)
    }
}

/// Work that can go on after its caller has left.
pub trait Work<T>: FnOnce(&Stop) -> Result<T, Error> + Send + 'static {}
impl<T, Closure: FnOnce(&Stop) -> Result<T, Error> + Send + 'static> Work<T> for Closure {}

/// The result of `work`, or the exception of a signal handler.
pub fn run<T: Send + 'static>(py: Python<'_>, work: impl Work<T>) -> PyResult<T> {
    let (result, interruption) = run_and_keep(py, work)?;
    interruption.map_or(Ok(result), Err)
}

/// As [`run`], but a result that interrupted work still gives comes with the exception.
pub fn run_and_keep<T: Send + 'static>(py: Python<'_>, work: impl Work<T>) -> PyResult<(T, Option<PyErr>)> {
    let stop = Arc::new(Stop::default());
    let mut results = start(work, Arc::clone(&stop))?;
    let mut interruption = None;
    loop {
        let timeout = if interruption.is_some() { PATIENCE } else { BETWEEN_SIGNAL_CHECKS };
        let results = &mut results;
        match py.detach(move || results.recv_timeout(timeout)) {
            Ok(Ok(result)) => return Ok((result, interruption)),
            Ok(Err(error)) => return Err(interruption.unwrap_or_else(|| error.into())),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::Other("the work ended without a result".into()).into());
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Some(exception) = interruption.take_if(|_| !stop.waits.load(Ordering::Relaxed)) {
            return Err(exception);
        }
        if let Err(exception) = py.check_signals() {
            if stop.is_asked.swap(true, Ordering::Relaxed) {
                return Err(exception);
            }
            interruption = Some(exception);
        }
    }
}

/// Each piece of work has a pool of its own. Rayon's global one would have no threads in a child of `os.fork`.
fn start<T: Send + 'static>(
    work: impl Work<T>,
    stop: Arc<Stop>,
) -> Result<Receiver<Result<T, Error>>, Error> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| Error::Other(format!("cannot start threads: {error}")))?;
    let (sender, results) = mpsc::channel();
    pool.spawn(move || {
        let result = catch_unwind(AssertUnwindSafe(|| work(&stop))).unwrap_or_else(|panic| Err(bug(&*panic)));
        // No one listens for work that was given up.
        let _ = sender.send(result);
    });
    Ok(results)
}

fn bug(panic: &(dyn Any + Send)) -> Error {
    let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    Error::Other(format!("a bug in stg2-lab: {}", cause.unwrap_or("a panic without a message")))
}
