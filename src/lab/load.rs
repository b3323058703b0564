//! How many of this process's cores other programs keep busy. Linux only: elsewhere none seem to.

use std::collections::VecDeque;
use std::fs;
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use super::provenance::system_field;

/// The kernel counts in ticks of some 10 ms, so a reading for a short run reaches back this far.
const WINDOW: Duration = Duration::from_millis(500);
/// What rounding to ticks can make of an idle machine.
const SLACK_TICKS: f64 = 4.0;

pub(super) struct LoadMeter {
    /// The numbers of the cores that this process may run on.
    cores: Vec<RangeInclusive<usize>>,
    /// When each reading was taken, and the ticks that other programs had used by then. The oldest is first.
    readings: VecDeque<(Instant, f64)>,
}

impl LoadMeter {
    pub fn start() -> Self {
        let allowed = system_field("/proc/self/status", "Cpus_allowed_list").unwrap_or_default();
        let mut meter = Self { cores: core_ranges(&allowed), readings: VecDeque::new() };
        meter.busy_cores();
        meter
    }

    pub fn cores(&self) -> usize {
        self.cores.iter().map(|range| range.clone().count()).sum()
    }

    /// The mean since the last reading, or over [`WINDOW`] where that is longer. Workers must have ended, since the
    /// kernel counts their time as ours only then.
    pub fn busy_cores(&mut self) -> f64 {
        let read = |path| fs::read_to_string(path).unwrap_or_default();
        let others = busy_ticks(&read("/proc/stat"), &self.cores) - own_ticks(&read("/proc/self/stat"));
        let now = Instant::now();
        self.readings.push_back((now, others));
        while self.readings.get(1).is_some_and(|(taken, _)| now - *taken >= WINDOW) {
            self.readings.pop_front();
        }
        let (taken, before) = self.readings[0];
        let ticks = (now - taken).as_secs_f64() * rustix::param::clock_ticks_per_second() as f64;
        (others - before - SLACK_TICKS).max(0.0) / ticks.max(1.0)
    }
}

/// Reads a list such as `0-3,8`.
fn core_ranges(list: &str) -> Vec<RangeInclusive<usize>> {
    let range = |part: &str| {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        Some(first.parse().ok()?..=last.parse().ok()?)
    };
    list.split(',').filter_map(range).collect()
}

/// The ticks that `cores` have spent in programs and the kernel, or lost to other virtual machines.
fn busy_ticks(stat: &str, cores: &[RangeInclusive<usize>]) -> f64 {
    const USER_NICE_SYSTEM_STEAL: [usize; 4] = [1, 2, 3, 8];
    let busy = |line: &str| {
        let fields: Vec<&str> = line.strip_prefix("cpu")?.split(' ').collect();
        let core = fields[0].parse().ok()?;
        cores.iter().any(|range| range.contains(&core)).then(|| sum(&fields, USER_NICE_SYSTEM_STEAL))
    };
    stat.lines().filter_map(busy).sum()
}

/// The ticks of this process and of its children that have ended.
fn own_ticks(stat: &str) -> f64 {
    let after_name = stat.rsplit_once(") ").map_or("", |(_, rest)| rest);
    sum(&after_name.split(' ').collect::<Vec<_>>(), [11, 12, 13, 14])
}

fn sum(fields: &[&str], positions: [usize; 4]) -> f64 {
    positions.iter().filter_map(|&position| fields.get(position)?.parse::<f64>().ok()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_allowed_cores_count_and_idle_time_does_not() {
        let stat = "cpu  999 9 99 9999 9 0 9 9 0 0\ncpu0 10 1 2 500 7 0 0 3 0 0\ncpu1 900 0 0 0 0 0 0 0 0 0\n\
                    cpu2 20 0 0 500 0 0 0 0 0 0\nintr 5";
        assert_eq!(busy_ticks(stat, &core_ranges("0,2-5")), 36.0);
    }

    #[test]
    fn own_time_is_found_behind_any_name() {
        assert_eq!(own_ticks("7 (a) b) S 1 7 7 0 -1 4194304 90 0 0 0 11 2 300 40 20 0 1"), 353.0);
    }
}
