//! A run's progress on standard error: a bar on a terminal, a plain line now and then elsewhere. Also Ctrl-C.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::outcome::tell;
use crate::engine::{Observer, Phase};
use crate::signals::{self, Response};

const BETWEEN_DRAWINGS: Duration = Duration::from_millis(50);
const BETWEEN_LINES: Duration = Duration::from_secs(5);
/// The hardest scenarios come first. Before this share of a phase is done, its pace says little about the time left.
const ESTIMATE_FROM: f64 = 0.25;

pub struct Progress {
    bar: Option<ProgressBar>,
    shown: Mutex<LastShown>,
}

struct LastShown {
    phase: Option<Phase>,
    phase_start: Instant,
    last: Instant,
}

impl Progress {
    /// Starts to show progress. From now on a first Ctrl-C asks the run to stop, and a second ends the process.
    /// While there is no plan to save, a long search does not hold that up.
    pub fn start() -> Self {
        signals::respond(Response::StopSoon);
        let style = ProgressStyle::with_template("{prefix:16} [{bar:30}] {percent:>3} %  {msg}");
        let bar = style
            .ok()
            .filter(|_| std::io::stderr().is_terminal())
            .map(|style| ProgressBar::new(1).with_style(style.progress_chars("=> ")));
        let now = Instant::now();
        Self { bar, shown: Mutex::new(LastShown { phase: None, phase_start: now, last: now }) }
    }
}

impl Observer for Progress {
    fn progress(&self, phase: Phase, done: u64, total: u64, lightpaths: usize) {
        let Ok(mut shown) = self.shown.lock() else { return };
        let now = Instant::now();
        if shown.phase.replace(phase) != Some(phase) {
            if phase == Phase::Improvement {
                signals::respond(Response::StopWhenReady);
            }
            shown.phase_start = now;
            self.bar.iter().for_each(ProgressBar::reset);
        }
        if now - shown.last < if self.bar.is_some() { BETWEEN_DRAWINGS } else { BETWEEN_LINES } {
            return;
        }
        shown.last = now;
        let share = (done as f64 / total.max(1) as f64).min(1.0);
        let mut message = format!("{lightpaths} lightpaths so far (unverified)");
        if share >= ESTIMATE_FROM {
            let left = (now - shown.phase_start).mul_f64(1.0 / share - 1.0);
            message += &format!(", {} left at this pace", HumanDuration(left));
        }
        if let Some(bar) = &self.bar {
            bar.set_prefix(phase.to_string());
            bar.set_message(message);
            bar.set_length(total);
            bar.set_position(done);
        } else {
            tell(format_args!("{phase}: {} %, {message}", (100.0 * share).floor()));
        }
    }

    fn interrupted(&self) -> bool {
        signals::is_stop_asked()
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        signals::respond(Response::StopWhenReady);
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
