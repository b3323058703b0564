//! What the trials of one strategy show, in words.

use std::fmt;

use super::stopwatch::{CallCost, Calls};
use super::trial::{Audited, Solved};
use crate::engine::{Audit, LostRoute, MoveTally};
use crate::strategy::{Family, Strategy};

/// The results of the trials that ended. The others leave their fields empty.
#[derive(Default)]
pub struct Evidence {
    pub solved: Vec<Solved>,
    /// In reverse order.
    pub solved_again: Vec<Solved>,
    /// On the user's networks.
    pub on_networks: Vec<Solved>,
    pub audits: Vec<Audited>,
    pub cost: Option<CallCost>,
}

/// The verdict on one strategy, with its reasons.
pub struct Findings<'a> {
    pub strategy: &'a Strategy,
    /// False if it failed, did not repeat itself, broke a promise, or is a bound that overestimates. A lost route is only counted.
    pub passed: bool,
    lines: Vec<(&'static str, String)>,
}

impl<'a> Findings<'a> {
    pub(super) fn new(strategy: &'a Strategy, evidence: &Evidence, failure: Option<String>) -> Self {
        let mut findings = Self { strategy, passed: failure.is_none(), lines: Vec::new() };
        let solved = || evidence.solved.iter().chain(&evidence.on_networks);
        findings.lines.extend(solved().map(|solved| ("plans", plan_line(solved))));
        let tallies: Vec<MoveTally> = solved().filter_map(|solved| solved.proposals).collect();
        if !tallies.is_empty() {
            findings.lines.push(("proposals", proposals_line(&tallies)));
        }
        if strategy.sees_risks_as_links {
            let line =
                "shown to it as one link each; declare KNOWS_EVENTS (in C, knows_events) to see them whole";
            findings.lines.push(("risks", line.into()));
        }
        if !evidence.solved_again.is_empty() {
            findings.judge_repetition(evidence);
        }
        // A strategy that does not repeat itself would differ without shortcuts too.
        if findings.passed
            && matches!(strategy.family(), Family::Dominance | Family::Reuse | Family::GroupOrder)
        {
            findings.judge_promises(&evidence.solved);
        }
        if strategy.family() == Family::Bound && !evidence.audits.is_empty() {
            findings.judge_bound(&evidence.audits);
        }
        findings.lines.extend(evidence.audits.iter().map(|audited| ("cheapest route", audit_line(audited))));
        findings.show_lost_route(&evidence.audits);
        findings.lines.extend(evidence.cost.iter().map(|cost| ("cost of a call", cost_line(strategy, cost))));
        findings.lines.extend(failure.map(|cause| ("failure", cause)));
        findings
    }

    fn judge_repetition(&mut self, evidence: &Evidence) {
        let mut pairs = evidence.solved.iter().zip(evidence.solved_again.iter().rev());
        let line = match pairs.find(|(first, second)| first != second) {
            None => "yes: a second process gave the same plans and counters, on 1 thread and on 2".into(),
            Some((differing, _)) => {
                self.passed = false;
                format!(
                    "no: a second process solved {} differently; draw on the run's seed alone, and keep no global state",
                    differing.instance
                )
            }
        };
        self.lines.push(("repeats itself", line));
    }

    fn judge_promises(&mut self, solved: &[Solved]) {
        let are_kept = solved.iter().all(|solved| solved.keeps_promises);
        self.passed &= are_kept;
        let line = match are_kept {
            true => "kept, if it makes any: the plans and labels are the same with shortcuts = false",
            false => {
                "broken: it decides otherwise with shortcuts = false; declare only what its answers bear out"
            }
        };
        self.lines.push(("promises", line.into()));
    }

    /// Best is one that the strategy itself struck at, and then one from the user's networks, which come last.
    fn show_lost_route(&mut self, audits: &[Audited]) {
        let with_it = audits.iter().filter(|audited| audited.has_plugin);
        let lost = with_it.flat_map(|audited| {
            audited
                .audits
                .iter()
                .filter_map(move |audit| Some((audited.is_exact, audit.lost_route.as_ref()?)))
        });
        let is_own = |lost: &LostRoute| lost.rule.as_ref() == Some(&self.strategy.name);
        // The paper's search loses routes to an exact one by itself.
        let telling = lost.filter(|&(is_exact, lost)| is_own(lost) || !is_exact);
        if let Some((_, lost)) = telling.max_by_key(|&(is_exact, lost)| (is_own(lost), !is_exact)) {
            self.lines.extend(lost.lines.iter().map(|line| ("a lost route", line.clone())));
        }
    }

    fn judge_bound(&mut self, audits: &[Audited]) {
        let with_it = || audits.iter().filter(|audited| audited.has_plugin);
        let sum = |field| with_it().map(|audited| total(audited, field)).sum::<u64>();
        let (over, searches) = (sum(|audit| audit.overestimates), sum(|audit| audit.searches));
        self.passed &= over == 0;
        let line = match over {
            0 => format!("never, in {searches} searches"),
            _ => format!("yes, in {over} of {searches} searches; plans stay valid, but routes may cost more"),
        };
        self.lines.push(("overestimates", line));
    }
}

fn total(audited: &Audited, field: fn(&Audit) -> u64) -> u64 {
    audited.audits.iter().map(field).sum()
}

fn plan_line(solved: &Solved) -> String {
    let counts = |counts| match counts {
        Some((lightpaths, labels)) => format!("{lightpaths} lightpaths, {labels} labels"),
        None => "the wavelengths ran out".into(),
    };
    let verified = if solved.counts.is_some() { "verified, " } else { "" };
    format!(
        "{}: {verified}{} (without it: {})",
        solved.instance,
        counts(solved.counts),
        counts(solved.baseline)
    )
}

fn proposals_line(tallies: &[MoveTally]) -> String {
    let sum = |field: fn(&MoveTally) -> u64| tallies.iter().map(field).sum::<u64>();
    let (tried, accepted, paid) = (sum(|one| one.tried), sum(|one| one.accepted), sum(|one| one.paid));
    format!(
        "{tried} were tried, {accepted} were accepted, and {paid} of those put out more lightpaths than they lit"
    )
}

fn audit_line(audited: &Audited) -> String {
    let sum = |field| total(audited, field);
    let (lost, decided) =
        (sum(|audit| audit.dearer + audit.missed), sum(|audit| audit.searches - audit.undecided));
    let share = 100.0 * lost as f64 / decided.max(1) as f64;
    let mut line = format!("{}: lost in {lost} of {decided} searches ({share:.1} %)", audited.what);
    for (count, what) in [
        (sum(|audit| audit.missed), "found none, or reached the limit on labels"),
        (sum(|audit| audit.cheaper), "found a cheaper one"),
        (sum(|audit| audit.undecided), "more were undecided"),
    ] {
        if count > 0 {
            line += &format!("; {count} {what}");
        }
    }
    line
}

fn cost_line(strategy: &Strategy, cost: &CallCost) -> String {
    let each = |Calls { count, nanoseconds }, unit: &str| match count {
        0 => format!("never called for a {unit}"),
        _ => format!("{nanoseconds:.0} ns a {unit} ({count} calls)"),
    };
    match strategy.family() {
        Family::Dominance => {
            format!("{}, {}", each(cost.main, "bucket"), each(cost.begin, "start of a search"))
        }
        Family::Aggregation => each(cost.main, "pair of terminals"),
        Family::Ordering => each(cost.main, "level"),
        Family::Reuse => each(cost.main, "decision"),
        Family::Bound => each(cost.main, "target"),
        Family::ArcCost => each(cost.main, "cost"),
        Family::Wavelength => each(cost.main, "lightpath"),
        Family::GroupOrder => each(cost.main, "scenario"),
        Family::Improvement => each(cost.main, "draw"),
    }
}

impl fmt::Display for Findings<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Strategy { name, version, library_hash, .. } = self.strategy;
        let [version, hash] = [version, library_hash].map(|text| text.as_deref().unwrap_or_default());
        writeln!(out, "{name} {version} ({}, library {hash})", self.strategy.family().key())?;
        let mut previous = "";
        for &(topic, ref line) in &self.lines {
            writeln!(out, "  {:16}{line}", if topic == previous { "" } else { topic })?;
            previous = topic;
        }
        write!(out, "  {:16}{}", "verdict", if self.passed { "ok" } else { "not ok" })
    }
}
