//! What a reader must know beside the verdicts: how the runs ended, and what to distrust.

use std::collections::{BTreeMap, BTreeSet};

use super::growth::{self, Size};
use super::statistics::mean;
use super::study::{Arm, LIGHTPATHS, SECONDS, Study, Trial, common_instances, gap};
use super::table::Cell;
use super::tables::speed_up;
use super::verdict::{Measure, Verdicts, varies};
use crate::lab::{Machine, Results, RunRecord, Status};
use crate::text::{count, listed};

const MOST_NAMED: usize = 4;
const RETIME: &str = "`run` with `--retime` times them again, in turns.";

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

/// Reasons to distrust the times of these grids, taken together.
pub fn machine_warnings(grids: &[&Results]) -> Vec<String> {
    let timed = || {
        let runs = grids.iter().flat_map(|results| &results.runs);
        runs.filter_map(|run| Some((run, run.record.as_ref().filter(|record| record.status == Status::Ok)?)))
    };
    let machines: BTreeSet<&Machine> = timed().map(|(_, record)| &record.provenance.machine).collect();
    let mut warnings = Vec::new();
    if machines.len() > 1 {
        let names: Vec<String> = machines.iter().map(ToString::to_string).collect();
        warnings.push(format!(
            "Times come from {} different machines, so their ratios may reflect the hardware: {}.",
            machines.len(),
            listed(&names, MOST_NAMED)
        ));
    }
    let crowded =
        timed().filter(|(run, record)| (1..run.threads as usize).contains(&record.provenance.machine.cores));
    if let runs @ 1.. = crowded.count() {
        let runs = count(runs, "run");
        warnings
            .push(format!("{runs} had more threads than the machine has cores, which limits any speed-up."));
    }
    warnings.extend(contention(&timed().map(|(_, record)| record).collect::<Vec<_>>()));
    warnings
}

fn contention(timed: &[&RunRecord]) -> Option<String> {
    let contended: Vec<_> =
        timed.iter().filter(|record| record.is_contended()).map(|record| &record.timing).collect();
    let cause = match contended.iter().map(|timing| timing.jobs).max()? {
        jobs @ 2.. => format!("up to {jobs} runs were made at a time"),
        _ => {
            let busy = mean(contended.iter().map(|timing| timing.busy_cores))?;
            format!("other programs kept {busy:.1} of {} busy", count(contended[0].cores, "core"))
        }
    };
    Some(format!(
        "{} of {} times were taken under contention: {cause}. {RETIME}",
        contended.len(),
        timed.len()
    ))
}

/// Everything that could mislead a reader of this report.
pub fn warnings(verdicts: &Verdicts) -> Vec<String> {
    let study = verdicts.study;
    let apart =
        verdicts.on(Measure::Seconds).filter(|verdict| verdict.is_mistimed || verdict.is_partly_mistimed);
    let apart = about(apart.map(|verdict| verdict.arm.label.clone()), |names| {
        format!("Times of {names} come from other occasions than the baseline's, and do not count. {RETIME}")
    });
    let is_unmoved = |trials: &[Trial]| {
        trials.iter().any(|trial| trial.records().count() > 1 && trial.is_solved())
            && !trials.iter().any(varies)
    };
    let unmoved = study.arms.iter().filter(|arm| is_unmoved(&arm.trials)).map(|arm| arm.label.clone());
    let is_shuffled =
        started(study.results).any(|record| !["", "none"].contains(&record.settings.text("shuffle")));
    let unmoved = about(unmoved, |names| {
        let remedy =
            if is_shuffled { "" } else { " With `shuffle = true` each seed permutes the links and demands." };
        format!("Seeds changed nothing for {names}, so they add no evidence.{remedy}")
    });
    let unserved = (0..study.results.instances.len()).filter_map(|instance| {
        let demands = most_unserved(study, instance).filter(|&demands| demands > 0)?;
        let all = study.results.instances[instance].demands;
        Some(format!("{demands} of {all} in {}", study.instance_name(instance)))
    });
    let unserved = about(unserved, |cases| {
        format!(
            "Some demands are unserved: {cases}. No path of links within the reach joins their terminals, so the plans and all figures leave them out."
        )
    });
    let is_mixed = |arm: &&Arm| {
        let started = arm.records().filter(|record| record.status != Status::Skipped);
        started.map(|record| &record.plugins).collect::<BTreeSet<_>>().len() > 1
    };
    let mixed = about(study.arms.iter().filter(is_mixed).map(|arm| arm.label.clone()), |names| {
        format!(
            "The runs of {names} loaded different builds of a plugin, whose code may differ; `plugins` in runs.csv tells \
             them apart. Running the config on this folder makes again those of another build than the present one."
        )
    });
    let has_versions = |arm: &&Arm| {
        arm.records().flat_map(|record| &record.outside_solver).collect::<BTreeSet<_>>().len() > 1
    };
    let versions = about(study.arms.iter().filter(has_versions).map(|arm| arm.label.clone()), |names| {
        format!(
            "The runs of {names} used different builds of a program; `outside_solver` in runs.csv tells them apart."
        )
    });
    let builds: BTreeSet<&String> = started(study.results).map(|record| &record.provenance.build).collect();
    let builds = (builds.len() > 1)
        .then(|| format!("The runs come from {} different builds of stg2-lab.", builds.len()));
    let unrecorded = started(study.results).any(RunRecord::lacks_timing).then(|| {
        "These runs were stored without their unserved demands, and without when and beside what they were timed. \
         Running the config makes them again."
            .into()
    });
    [unserved, unrecorded, mixed, versions, builds, unmoved, apart]
        .into_iter()
        .flatten()
        .chain(machine_warnings(&[study.results]))
        .collect()
}

/// The sentence about `names`, unless there are none.
fn about(names: impl Iterator<Item = String>, sentence: impl FnOnce(String) -> String) -> Option<String> {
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
