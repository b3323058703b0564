//! What a worker watches of itself: the pauses in which it was stopped, and its memory where its parent cannot see that.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::engine::Seconds;
use crate::lab::provenance::system_number;

/// How often the worker looks.
pub(super) const BEAT: Duration = Duration::from_millis(20);
/// No busy machine keeps a sleeper waiting this long, so a longer gap between two looks means that it was suspended.
pub(super) const LEAST_PAUSE: Duration = Duration::from_millis(400);

/// The last look, and the pauses so far.
pub(super) struct Pauses(Mutex<(Instant, Duration)>);

impl Pauses {
    pub fn start() -> Self {
        Self(Mutex::new((Instant::now(), Duration::ZERO)))
    }

    /// All pauses up to now. Some thread must ask at every [`BEAT`].
    pub fn total(&self) -> Duration {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let gap = std::mem::replace(&mut state.0, Instant::now()).elapsed();
        if gap >= LEAST_PAUSE {
            state.1 += gap - BEAT / 2;
        }
        state.1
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
#[allow(unsafe_code)]
pub(super) fn own_peak_mb() -> f64 {
    peak_mb("self").unwrap_or_else(|| {
        // SAFETY: all zeros are a valid `rusage`, and the call only fills it in.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(libc::RUSAGE_SELF, &mut usage);
            usage
        };
        let bytes_each = if cfg!(target_vendor = "apple") { 1.0 } else { 1024.0 };
        usage.ru_maxrss as f64 * bytes_each / f64::from(1 << 20)
    })
}
