//! What the results say, in sentences.

use std::collections::{BTreeMap, BTreeSet};

use super::paired::{Comparison, Effect};
use super::statistics::{FEWEST_FOR_TEST, mean};
use super::study::{Arm, LIGHTPATHS, SECONDS, Study, gap};
use super::table::Cell;
use crate::lab::{Machine, Results, RunRecord, Status};
use crate::text::count;

const SIGNIFICANCE: f64 = 0.05;
const MOST_COMPARISONS: usize = 12;
const MOST_MACHINES: usize = 4;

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
    format!("{solved} of {} ended with a verified plan{others}.", count(results.runs.len(), "run"))
}

/// Reasons to distrust the times of these grids, taken together.
pub fn warnings(grids: &[&Results]) -> Vec<String> {
    let timed = || {
        let runs = grids.iter().flat_map(|results| &results.runs);
        runs.filter_map(|run| Some((run, run.record.as_ref().filter(|record| record.status == Status::Ok)?)))
    };
    let machines: BTreeSet<&Machine> = timed().map(|(_, record)| &record.provenance.machine).collect();
    let mut warnings = Vec::new();
    if machines.len() > 1 {
        let mut names: Vec<String> = machines.iter().take(MOST_MACHINES).map(ToString::to_string).collect();
        names.extend((machines.len() > MOST_MACHINES).then(|| "and more".to_owned()));
        warnings.push(format!(
            "Times come from {} different machines, so their ratios may reflect the hardware: {}.",
            machines.len(),
            names.join("; ")
        ));
    }
    let crowded =
        timed().filter(|(run, record)| (1..run.threads as usize).contains(&record.provenance.machine.cores));
    if let runs @ 1.. = crowded.count() {
        let runs = count(runs, "run");
        warnings
            .push(format!("{runs} had more threads than the machine has cores, which limits any speed-up."));
    }
    warnings
}

/// The findings, the broadest first.
pub fn findings(study: &Study, comparisons: &[Comparison]) -> Vec<String> {
    let mut findings = vec![progress(study.results)];
    findings.extend(leaders(study));
    findings.extend(comparisons.iter().take(MOST_COMPARISONS).map(comparison));
    if comparisons.len() > MOST_COMPARISONS {
        let more = count(comparisons.len() - MOST_COMPARISONS, "more comparison");
        findings.push(format!("The tables below hold {more}."));
    }
    if comparisons.iter().any(|comparison| (1..FEWEST_FOR_TEST).contains(&comparison.pairs.len())) {
        findings.push(format!(
            "Fewer than {FEWEST_FOR_TEST} instances are too few for a significance test, and give only rough intervals."
        ));
    }
    findings
}

/// The arms with the fewest lightpaths and the least time.
fn leaders(study: &Study) -> Option<String> {
    let lowest = |metric| {
        let means =
            study.arms.iter().filter_map(|arm: &Arm| Some((arm.mean(&study.common, metric)?, arm.position)));
        let means: Vec<(f64, usize)> = means.collect();
        let &(value, position) = means.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((value, &study.arms[position], means.iter().filter(|other| other.0 == value).count() - 1))
    };
    let ((lightpaths, best, equals), (seconds, fastest, _)) = (lowest(LIGHTPATHS)?, lowest(SECONDS)?);
    let counts = best.values(&study.common, LIGHTPATHS).into_iter().zip(&study.common);
    let gap =
        mean(counts.map(|(count, &instance)| gap(count, study.results.instances[instance].lower_bound)));
    let (lightpaths, seconds) = (Cell::count(lightpaths).shown, Cell::measured(seconds).shown);
    let (instances, gap) = (count(study.common.len(), "instance"), Cell::percent(gap).shown);
    let (best, fastest) = (&best.label, &fastest.label);
    if study.arms.len() == 1 {
        return Some(format!(
            "Over {instances}, {best} averages {lightpaths} lightpaths and {seconds} s, with a gap of {gap} to the lower bound."
        ));
    }
    let shared = if equals > 0 { format!(", tied with {}", count(equals, "other")) } else { String::new() };
    Some(format!(
        "Over the {instances} solved in common, {best} has the fewest lightpaths on average ({lightpaths}{shared}; \
         gap to the lower bound {gap}), and {fastest} takes the least time ({seconds} s)."
    ))
}

fn comparison(comparison: &Comparison) -> String {
    let Comparison { arm, base, pairs, lightpaths, time } = comparison;
    let (Some(change), Some(ratio)) = (lightpaths.average, time.average) else {
        return format!("{} and {} have solved no instance in common.", arm.label, base.label);
    };
    let [wins, ties, losses] = lightpaths.score;
    let quality = if ties == pairs.len() {
        "the same number of lightpaths".to_owned()
    } else {
        let (size, side) = (Cell::percent(change.abs()).shown, if change < 0.0 { "fewer" } else { "more" });
        format!(
            "{size} {side} lightpaths ({wins} won, {ties} tied, {losses} lost{})",
            verdict(lightpaths, "; ")
        )
    };
    let significance =
        Some(verdict(time, "")).filter(|text| !text.is_empty()).map(|text| format!(" ({text})"));
    format!(
        "Against {} on {}, {} needs {quality} in {} times the time{}.",
        base.label,
        count(pairs.len(), "instance"),
        arm.label,
        Cell::measured(ratio).shown,
        significance.unwrap_or_default()
    )
}

/// The outcome of the test after `separator`; nothing where none was made.
fn verdict(effect: &Effect, separator: &str) -> String {
    let Some(p) = effect.corrected_p else { return String::new() };
    let not = if p < SIGNIFICANCE { "" } else { "not " };
    let p = format!("= {}", Cell::p_value(p).shown).replace("= <", "< ");
    format!("{separator}{not}significant, corrected p {p}")
}
