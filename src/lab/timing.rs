//! Times the runs of one block in turns, and joins each run's timings into its record.

use super::grid::Job;
use super::load::LoadMeter;
use super::process::make_run;
use super::progress::GridProgress;
use super::provenance::OCCASION;
use super::store::{Store, StoredRun};
use super::{LabError, Status, Timing};
use crate::engine::Seconds;

/// Makes and stores runs, one at a time.
pub(super) struct Timekeeper<'a> {
    store: &'a Store,
    progress: &'a GridProgress<'a>,
    /// How many timekeepers are at work in this process.
    at_once: usize,
    load: LoadMeter,
}

/// A run with the timings that it has so far.
struct Timed {
    run: StoredRun,
    phases: Vec<Seconds>,
}

impl<'a> Timekeeper<'a> {
    pub fn new(store: &'a Store, progress: &'a GridProgress<'a>, at_once: usize) -> Self {
        Self { store, progress, at_once, load: LoadMeter::start() }
    }

    /// Every run is timed once before any is timed again. Each round begins one run later than the one before, and
    /// the first with the run at `lead`, so that no variant always follows the same pause.
    pub fn time_block(&mut self, block: &[Job], lead: usize) -> Result<(), LabError> {
        let mut so_far: Vec<Option<Timed>> = block.iter().map(|_| None).collect();
        for round in 0..block.iter().map(Job::timings).max().unwrap_or(0) {
            for turn in 0..block.len() {
                let position = (lead + round + turn) % block.len();
                let earlier = so_far[position].take();
                if round == 0 || earlier.is_some() {
                    so_far[position] = self.time(&block[position], earlier)?;
                }
            }
        }
        Ok(())
    }

    /// Gives the run back unless it is finished. It is stored after its first timing, and after its last.
    fn time(&mut self, job: &Job, earlier: Option<Timed>) -> Result<Option<Timed>, LabError> {
        let mut bar = self.progress.start(&job.label);
        let is_repeat = earlier.is_some();
        let mut run = make_run(self.store, job, is_repeat, &mut |step| bar.advance(step))?;
        run.record.timing = Timing {
            seconds: vec![run.record.seconds],
            occasion: OCCASION.clone(),
            jobs: self.at_once,
            cores: self.load.cores(),
            // Runs that are under way beside this one would be taken for other programs.
            busy_cores: if self.at_once == 1 { self.load.busy_cores() } else { 0.0 },
        };
        let timed = match earlier {
            Some(earlier) if run.record.status == Status::Ok => earlier.joined_by(run),
            // A run that fails only sometimes has failed.
            _ => Timed { phases: vec![run.record.statistics.seconds], run },
        };
        let is_finished = timed.run.record.status != Status::Ok || timed.phases.len() >= job.timings();
        if is_finished || !is_repeat {
            self.store.save(job, &timed.run)?;
        }
        if !is_finished {
            return Ok(Some(timed));
        }
        bar.finish(job, &job.limits.applied_to(timed.run.record));
        Ok(None)
    }
}

impl Timed {
    /// The time becomes the median, and the phases those of the timing nearest to it. All else stays the first's.
    fn joined_by(mut self, repeat: StoredRun) -> Self {
        let (record, repeat) = (&mut self.run.record, repeat.record);
        self.phases.push(repeat.statistics.seconds);
        record.timing.seconds.push(repeat.seconds);
        let timings = record.timing.seconds.len();
        record.timing.busy_cores += (repeat.timing.busy_cores - record.timing.busy_cores) / timings as f64;
        let mut order: Vec<usize> = (0..timings).collect();
        let seconds = &record.timing.seconds;
        order.sort_by(|&one, &other| seconds[one].total_cmp(&seconds[other]));
        let (lower, upper) = (order[(timings - 1) / 2], order[timings / 2]);
        record.seconds = seconds[lower].midpoint(seconds[upper]);
        record.statistics.seconds = self.phases[lower];
        self
    }
}
