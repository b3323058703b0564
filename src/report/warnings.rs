//! What a reader of a report should distrust, and why.

use std::collections::BTreeSet;

use super::findings::{MOST_NAMED, about, most_unserved, started};
use super::statistics::mean;
use super::study::{Arm, Trial};
use super::verdict::{Measure, Verdicts, varies};
use crate::lab::{Machine, Results, RunRecord, Status};
use crate::text::{count, listed};

const RETIME: &str = "`run` with `--retime` times them again, in turns.";

/// Reasons to distrust the times of these grids, taken together.
pub fn machine_warnings(grids: &[&Results]) -> Vec<String> {
    let timed = || {
        let runs = grids.iter().flat_map(|results| &results.runs);
        runs.filter_map(|run| Some((run, run.solved()?)))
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
