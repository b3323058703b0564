//! Shows a grid's progress on standard error: bars on a terminal, and plain lines everywhere.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};

use super::grid::Job;
use super::process::Progress;
use super::{Notify, RunRecord, Status};
use crate::engine::Phase;
use crate::text::{count, printable};

/// How often a long run says where it is, where there are no bars.
const PLAIN_INTERVAL: Duration = Duration::from_secs(30);
/// Of more runs than this, only each tenth part gets a line, and each run that is long or has no plan.
const MOST_LINES: usize = 100;
const TICK: Duration = Duration::from_millis(250);

pub(super) struct GridProgress<'a> {
    bars: MultiProgress,
    bar: ProgressBar,
    total: usize,
    finished: AtomicUsize,
    notify: Notify<'a>,
}

pub(super) struct RunProgress<'a> {
    grid: &'a GridProgress<'a>,
    label: &'a str,
    bar: ProgressBar,
    phase: Option<Phase>,
    last_line: Instant,
}

fn bar(length: usize, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length as u64)
        .with_style(style.progress_chars("=> "))
        .with_finish(ProgressFinish::AndClear)
}

impl<'a> GridProgress<'a> {
    pub fn new(total: usize, notify: Notify<'a>) -> Self {
        let bars = MultiProgress::new();
        let bar = bars.add(bar(total, "[{bar:24}] {pos}/{len} runs in {elapsed}{msg}"));
        if !bars.is_hidden() {
            bar.enable_steady_tick(TICK);
        }
        Self { bars, bar, total, finished: AtomicUsize::new(0), notify }
    }

    pub fn start<'b>(&'b self, label: &'b str) -> RunProgress<'b> {
        let bar = self.bars.insert_before(&self.bar, bar(1, "[{bar:24}] {eta:>3} left  {wide_msg}"));
        bar.set_message(label.to_owned());
        RunProgress { grid: self, label, bar, phase: None, last_line: Instant::now() }
    }
}

impl RunProgress<'_> {
    pub fn advance(&mut self, Progress { phase, done, total, lightpaths }: Progress) {
        let state = format!("{}: {phase}, {}", self.label, count(lightpaths, "lightpath"));
        if self.phase.replace(phase) != Some(phase) {
            self.bar.reset();
        }
        self.bar.set_length(total);
        self.bar.set_position(done);
        if self.grid.bars.is_hidden() && self.last_line.elapsed() >= PLAIN_INTERVAL {
            self.last_line = Instant::now();
            (self.grid.notify)(&format!("{state}, {:.0} % done", 100.0 * done as f64 / total.max(1) as f64));
        }
        self.bar.set_message(state);
    }

    pub fn finish(self, job: &Job, record: &RunRecord) {
        if job.is_control() {
            return;
        }
        let GridProgress { bars, bar, total, finished, notify } = self.grid;
        let finished = finished.fetch_add(1, Ordering::Relaxed) + 1;
        let left = bar.elapsed().mul_f64((total - finished) as f64 / finished as f64);
        let left =
            if left.as_secs() > 0 { format!("; about {} left", HumanDuration(left)) } else { String::new() };
        let line = format!("[{finished}/{total}] {}: {}", self.label, outcome(record));
        bar.inc(1);
        bar.set_message(left.clone());
        let line = if bars.is_hidden() { line + &left } else { line };
        let is_long = record.seconds >= PLAIN_INTERVAL.as_secs_f64() / 10.0;
        if *total <= MOST_LINES
            || finished.is_multiple_of(total / 10)
            || is_long
            || record.status != Status::Ok
        {
            bars.suspend(|| notify(&line));
        }
    }
}

impl Drop for RunProgress<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
        self.grid.bars.remove(&self.bar);
    }
}

/// How a run ended, in one line.
pub(super) fn outcome(record: &RunRecord) -> String {
    match record.lightpaths {
        Some(lightpaths) => {
            let unserved = record.unserved_demands.filter(|&demands| demands > 0);
            let unserved =
                unserved.map_or(String::new(), |demands| format!(", {} unserved", count(demands, "demand")));
            format!(
                "{} in {:.2} s, {:.0} MB{unserved}",
                count(lightpaths, "lightpath"),
                record.seconds,
                record.peak_mb
            )
        }
        None => format!("{}: {}", record.status, printable(record.reason.lines().next().unwrap_or_default())),
    }
}
