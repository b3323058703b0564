//! How much improvement is left: time, or a number of moves.

use std::time::Instant;

use crate::engine::{Observer, Phase};
use crate::settings::Settings;

pub struct Budget {
    start: Instant,
    pub seconds: f64,
    /// If above 0, the clock is ignored.
    moves: u64,
    pub moves_made: u64,
}

impl Budget {
    /// `None` if the settings ask for no improvement.
    pub fn new(settings: &Settings) -> Option<Self> {
        let (seconds, moves) = (settings.real("improve_seconds"), settings.integer("improve_moves") as u64);
        settings.asks_for_improvement().then(|| Self { start: Instant::now(), seconds, moves, moves_made: 0 })
    }

    pub fn elapsed(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// The share that is used: 1 or more when all is.
    pub fn used(&self) -> f64 {
        if self.moves > 0 {
            self.moves_made as f64 / self.moves as f64
        } else {
            self.elapsed() / self.seconds
        }
    }

    /// Tells `observer` how much is used, and the `fewest` lightpaths so far.
    pub fn show(&self, observer: &dyn Observer, fewest: usize) {
        observer.progress(Phase::Improvement, (1000.0 * self.used().min(1.0)) as u64, 1000, fewest);
    }

    pub fn is_time(&self) -> bool {
        self.moves == 0
    }

    /// Without limit, where moves are not counted.
    pub fn moves_left(&self) -> u64 {
        if self.moves > 0 { self.moves.saturating_sub(self.moves_made) } else { u64::MAX }
    }

    /// The share of the budget that this much time is; none where moves are counted.
    pub fn share_of(&self, seconds: f64) -> f64 {
        if self.moves > 0 { 0.0 } else { seconds / self.seconds }
    }

    /// Whether `seconds` are left; where moves are counted, the answer `by_work`.
    pub fn allows(&self, seconds: f64, by_work: bool) -> bool {
        if self.moves > 0 { by_work } else { self.elapsed() + seconds < self.seconds }
    }

    /// Whether the time is so far overdrawn that a full pass should be given up.
    pub fn is_overdrawn(&self) -> bool {
        self.moves == 0 && self.elapsed() > 1.1 * self.seconds + 0.5
    }
}
