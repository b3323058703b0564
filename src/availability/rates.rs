//! How often each event fails and how long its repair takes, from flags and a table. Nothing has a default.

use std::path::PathBuf;

use super::HOURS_A_YEAR;
use crate::formats::{DecimalMark, FormatError, ImportOptions, StatedTimes, TIMES_IN_HOURS, read_rates};
use crate::network::{EventId, Failure, Instance};
use crate::text::{count, listed, printable};
use crate::views::lookup;

/// The mean times of one event.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rate {
    /// From a repair to the next failure. Infinite for an event that never fails.
    pub mttf_hours: f64,
    /// From a failure to its repair.
    pub mttr_hours: f64,
}

/// Where the rates come from. For each time, the table counts first, then the rate by length, then the flag for all.
#[derive(Debug, Default, clap::Args)]
pub struct RateOptions {
    /// The mean time to failure of every event that has no other
    #[arg(long, value_name = "HOURS", allow_negative_numbers = true)]
    mttf_hours: Option<f64>,
    /// The mean time to repair of every event that has no other
    #[arg(long, value_name = "HOURS", allow_negative_numbers = true)]
    mttr_hours: Option<f64>,
    /// Links fail by their length: so often a year for each 1,000 km. Risks need a time of their own
    #[arg(long = "cuts-per-1000km", value_name = "CUTS", allow_negative_numbers = true)]
    cuts_per_1000km: Option<f64>,
    /// A table (CSV or XLSX) with the columns event, mttf_hours and mttr_hours; it counts before the flags
    #[arg(long, value_name = "FILE")]
    rates: Option<PathBuf>,
    /// The decimal mark in that table
    #[arg(long, value_name = "MARK", requires = "rates")]
    decimal: Option<DecimalMark>,
    /// The encoding of that table, as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME", requires = "rates")]
    encoding: Option<String>,
}

/// Why the events have no rates.
#[derive(Debug, thiserror::Error)]
pub enum RatesError {
    #[error("{flag} must be {least} to {most:e}, not {value:?}")]
    OutOfRange { flag: &'static str, least: f64, most: f64, value: f64 },
    #[error(transparent)]
    Table(#[from] FormatError),
    #[error("{0}")]
    Missing(String),
}

/// A link of the greatest length then still has a time to failure that sums and products can hold.
const MOST_CUTS: f64 = 1e6;

impl RateOptions {
    /// The rates by event, and notes on what was assumed or had no effect.
    pub fn rates(&self, instance: &Instance) -> Result<(Vec<Rate>, Vec<String>), RatesError> {
        self.check()?;
        let (stated, mut notes) = self.read_table(instance)?;
        let (mut by_length, mut to_failure, mut to_repair) = (
            Fallback::new("--cuts-per-1000km", self.cuts_per_1000km),
            Fallback::new("--mttf-hours", self.mttf_hours),
            Fallback::new("--mttr-hours", self.mttr_hours),
        );
        let (mut rates, mut without_mttf, mut without_mttr) = (Vec::new(), Vec::new(), Vec::new());
        for (event, stated) in EventId::all(stated.len()).zip(stated) {
            let of_link = || {
                let km = instance.links.get(event.index())?.length.km();
                Some(HOURS_A_YEAR * 1000.0 / (by_length.used()? * km).abs())
            };
            let mttf = stated.mttf_hours.or_else(of_link).or_else(|| to_failure.used());
            let mttr = stated.mttr_hours.or_else(|| to_repair.used());
            match (mttf, mttr) {
                (Some(mttf_hours), Some(mttr_hours)) => rates.push(Rate { mttf_hours, mttr_hours }),
                // What never fails is never repaired, so any time will do.
                (Some(f64::INFINITY), None) => {
                    rates.push(Rate { mttf_hours: f64::INFINITY, mttr_hours: 1.0 })
                }
                _ => {
                    without_mttf.extend(mttf.is_none().then_some(event));
                    without_mttr.extend(mttr.is_none().then_some(event));
                }
            }
        }
        if rates.len() < instance.event_count() {
            return Err(missing(instance, &without_mttf, &without_mttr));
        }
        notes.extend([by_length, to_failure, to_repair].iter().filter_map(Fallback::note));
        Ok((rates, notes))
    }

    fn check(&self) -> Result<(), RatesError> {
        for (flag, value, range) in [
            ("--mttf-hours", self.mttf_hours, TIMES_IN_HOURS),
            ("--mttr-hours", self.mttr_hours, TIMES_IN_HOURS),
            ("--cuts-per-1000km", self.cuts_per_1000km, 0.0..=MOST_CUTS),
        ] {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                return Err(RatesError::OutOfRange {
                    flag,
                    least: *range.start(),
                    most: *range.end(),
                    value,
                });
            }
        }
        Ok(())
    }

    fn read_table(&self, instance: &Instance) -> Result<(Vec<StatedTimes>, Vec<String>), FormatError> {
        let Some(path) = &self.rates else {
            return Ok((vec![StatedTimes::default(); instance.event_count()], Vec::new()));
        };
        let find = |name: &str| match lookup::failure(instance, &[name.into()]) {
            Ok(Failure::Single(event)) => Ok(event),
            Ok(_) => Err("the row names several events; give each its own".into()),
            Err(unknown) => Err(unknown.to_string()),
        };
        let options =
            ImportOptions { decimal: self.decimal, encoding: self.encoding.clone(), ..Default::default() };
        read_rates(path, &options, instance.event_count(), &find)
    }
}

/// A flag that fills in where nothing else gives a time.
struct Fallback {
    flag: &'static str,
    value: Option<f64>,
    is_used: bool,
}

impl Fallback {
    fn new(flag: &'static str, value: Option<f64>) -> Self {
        Self { flag, value, is_used: false }
    }

    fn used(&mut self) -> Option<f64> {
        self.is_used = true;
        self.value
    }

    fn note(&self) -> Option<String> {
        let is_idle = self.value.is_some() && !self.is_used;
        is_idle
            .then(|| format!("{} has no effect, since every event has that time from elsewhere", self.flag))
    }
}

fn missing(instance: &Instance, without_mttf: &[EventId], without_mttr: &[EventId]) -> RatesError {
    let has_links = without_mttf.iter().any(|&event| instance.risk(event).is_none());
    let for_failure = if has_links { "--mttf-hours or --cuts-per-1000km" } else { "--mttf-hours" };
    let lacks = [("failure", without_mttf, for_failure), ("repair", without_mttr, "--mttr-hours")];
    let sentences = lacks.iter().filter(|(_, events, _)| !events.is_empty()).map(|(time, events, flags)| {
        let names: Vec<String> =
            events.iter().map(|&event| printable(instance.event_name(event)).into()).collect();
        let (number, names) = (count(events.len(), "event"), listed(&names, 4));
        format!("no time to {time} is given for {number} ({names}); pass {flags}, or a table with --rates")
    });
    RatesError::Missing(Vec::from_iter(sentences).join("\n"))
}
