//! What a reader must know beside the verdicts: how the runs ended, and how they scale.

use std::collections::BTreeMap;

use super::growth::{self, Size};
use super::statistics::mean;
use super::study::{Arm, LIGHTPATHS, SECONDS, Study, common_instances, gap};
use super::table::Cell;
use super::tables::speed_up;
use crate::lab::{Results, RunRecord, Status};
use crate::text::{count, listed};

pub const MOST_NAMED: usize = 4;

/// The records of the runs that were started, which skipped ones were not.
pub fn started(results: &Results) -> impl Iterator<Item = &RunRecord> {
    results
        .runs
        .iter()
        .filter_map(|run| run.record.as_ref())
        .filter(|record| record.status != Status::Skipped)
}

/// How many runs ended in which way.
pub fn progress(results: &Results) -> String {
    let mut ended = BTreeMap::new();
    for record in results.runs.iter().filter_map(|run| run.record.as_ref()) {
        *ended.entry(record.status).or_insert(0) += 1;
    }
    let left = results.runs.len() - ended.values().sum::<usize>();
    let solved = ended.remove(&Status::Ok).unwrap_or(0);
    let mut others: Vec<String> = ended.iter().map(|(status, runs)| format!("{runs} {status}")).collect();
    others.extend((left > 0).then(|| format!("{left} unfinished")));
    let others = if others.is_empty() { String::new() } else { format!("; {}", others.join(", ")) };
    let partly = match started(results).filter(|record| record.unserved_demands > Some(0)).count() {
        0 => String::new(),
        runs => format!(", {runs} of them with unserved demands"),
    };
    format!("{solved} of {} ended with a verified plan{partly}{others}.", count(results.runs.len(), "run"))
}

/// The sentence about `names`, unless there are none.
pub fn about(names: impl Iterator<Item = String>, sentence: impl FnOnce(String) -> String) -> Option<String> {
    let names: Vec<String> = names.collect();
    (!names.is_empty()).then(|| sentence(listed(&names, MOST_NAMED)))
}

/// The most demands that any plan for `instance` leaves unserved.
pub fn most_unserved(study: &Study, instance: usize) -> Option<usize> {
    study
        .arms
        .iter()
        .flat_map(|arm| arm.trials[instance].records())
        .filter_map(|record| record.unserved_demands)
        .max()
}

/// What a grid with nothing to compare has to say.
pub fn lone_arm(study: &Study) -> Option<String> {
    let [arm] = &study.arms[..] else { return None };
    let (lightpaths, seconds) = (arm.mean(&study.common, LIGHTPATHS)?, arm.mean(&study.common, SECONDS)?);
    let counts = arm.values(&study.common, LIGHTPATHS).into_iter().zip(&study.common);
    let gap =
        mean(counts.map(|(count, &instance)| gap(count, study.results.instances[instance].lower_bound)));
    Some(format!(
        "Over {}, {} averages {} lightpaths and {} s, with a gap of {} to the lower bound.",
        count(study.common.len(), "instance"),
        arm.label,
        Cell::count(lightpaths).shown,
        Cell::measured(seconds).shown,
        Cell::percent(gap).shown
    ))
}

/// What a grid over thread counts or sizes says of those, each after its title.
pub fn scaling(study: &Study) -> Vec<(String, String)> {
    let speed_ups = study.thread_series().into_iter().filter_map(|arms| {
        let (fewest, common) = (arms[0], common_instances(arms.iter().copied()));
        let gain = |arm: &&Arm| {
            Some(format!("{:.1} on {}", speed_up(fewest, arm, &common, SECONDS)?.mean, arm.threads))
        };
        let gains: Vec<String> = arms[1..].iter().filter_map(gain).collect();
        (!gains.is_empty()).then(|| format!("{} {}", fewest.setting, listed(&gains, MOST_NAMED)))
    });
    let exponents = growth::curves(study).into_iter().filter_map(|curve| {
        Some(format!(
            "{:.2} for {} on {}",
            curve.exponent(Size::Nodes, SECONDS)?,
            curve.arm.label,
            curve.family
        ))
    });
    let speed_ups: Vec<String> = speed_ups.take(MOST_NAMED).collect();
    let threads = (!speed_ups.is_empty()).then(|| ("Speed-up by threads".into(), speed_ups.join("; ") + "."));
    let growth = about(exponents, |cases| format!("time grows with the nodes to the power {cases}."));
    threads.into_iter().chain(growth.map(|growth| ("Growth".into(), growth))).collect()
}
