//! What a worker watches of itself: the pauses in which it was stopped, and its memory where its parent cannot see that.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::engine::Seconds;
use crate::lab::provenance::system_number;

/// How often the worker looks.
pub(super) const INTERVAL: Duration = Duration::from_millis(20);
/// No busy machine keeps a sleeper waiting this long, so a longer gap between two looks means that it was suspended.
pub(super) const LEAST_PAUSE: Duration = Duration::from_millis(400);

/// The last look, and the pauses so far.
pub(super) struct Pauses(Mutex<(Instant, Duration)>);

impl Pauses {
    pub fn start() -> Self {
        Self(Mutex::new((Instant::now(), Duration::ZERO)))
    }

    /// All pauses up to now. Some thread must ask at every [`INTERVAL`].
    pub fn total(&self) -> Duration {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let gap = std::mem::replace(&mut state.0, Instant::now()).elapsed();
        if gap >= LEAST_PAUSE {
            state.1 += gap - INTERVAL / 2;
        }
        state.1
    }
}

/// Times the solving of a run.
pub(super) struct Stopwatch<'a> {
    pauses: &'a Pauses,
    start: Instant,
    paused_before: Duration,
}

/// The seconds since a stopwatch started without its pauses, and those.
pub(super) struct Reading {
    pub seconds: f64,
    pub paused: f64,
}

impl<'a> Stopwatch<'a> {
    pub fn start(pauses: &'a Pauses) -> Self {
        Self { pauses, start: Instant::now(), paused_before: pauses.total() }
    }

    pub fn read(&self) -> Reading {
        let paused = (self.pauses.total() - self.paused_before).as_secs_f64();
        Reading { seconds: (self.start.elapsed().as_secs_f64() - paused).max(0.0), paused }
    }
}

/// Takes a pause out of the phases, from the longest down: the one that held it has grown by it.
pub(super) fn take_out(mut pause: f64, seconds: &mut Seconds) {
    let Seconds { preparation, working, level1, level2, improvement, .. } = seconds;
    let mut phases = [preparation, working, level1, level2, improvement];
    phases.sort_by(|one, other| other.total_cmp(one));
    for phase in phases {
        let share = pause.min(*phase);
        (*phase, pause) = (*phase - share, pause - share);
    }
    seconds.level2_serial = seconds.level2_serial.min(seconds.level2);
}

/// The most resident memory that a process (an id, or `self`) has held, over all its threads. It needs `/proc`.
pub(super) fn peak_mb(process: impl std::fmt::Display) -> Option<f64> {
    system_number(&format!("/proc/{process}/status"), "VmHWM").map(|kilobytes| kilobytes as f64 / 1024.0)
}

/// The same for this process, on any Unix. It comes second, since Linux counts in what the parent held before `exec`.
pub(super) fn own_peak_mb() -> f64 {
    peak_mb("self").unwrap_or_else(|| reported_peak_mb(libc::RUSAGE_SELF))
}

/// The same for the largest process that has ended below this one, however briefly it lived.
pub(super) fn children_peak_mb() -> f64 {
    reported_peak_mb(libc::RUSAGE_CHILDREN)
}

#[allow(unsafe_code)]
fn reported_peak_mb(whose: libc::c_int) -> f64 {
    // SAFETY: all zeros are a valid `rusage`, and the call only fills it in.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(whose, &mut usage);
        usage
    };
    let bytes_each = if cfg!(target_vendor = "apple") { 1.0 } else { 1024.0 };
    usage.ru_maxrss as f64 * bytes_each / f64::from(1 << 20)
}
