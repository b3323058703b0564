//! Verdicts in sentences.

use std::collections::BTreeSet;

use super::{Measure, Outcome, Verdict, Verdicts};
use crate::lab::{InstanceFacts, Unit};
use crate::report::statistics::Estimate;
use crate::report::study::grouped;
use crate::report::table::Cell;
use crate::text::{count, listed};

const MOST_NAMED: usize = 6;

impl Verdicts<'_> {
    /// For each measure, its title and who is better, worse, the same and undecided.
    pub fn answers(&self) -> Vec<(String, String)> {
        let measures = Measure::MAIN
            .into_iter()
            .filter(|&measure| self.on(measure).any(|verdict| !verdict.is_unmeasured));
        let mut answers: Vec<_> = measures.map(|measure| (measure.title(), self.answer(measure))).collect();
        answers.extend(self.answer_by_family().map(|answer| ("Lightpaths by family".into(), answer)));
        answers
    }

    /// Only the families in which an arm is better or worse, since the rest would bury them.
    fn answer_by_family(&self) -> Option<String> {
        let decided = self.by_family.iter().filter(|verdict| {
            verdict.measure == Measure::Lightpaths
                && matches!(verdict.outcome, Outcome::Better | Outcome::Worse)
        });
        let groups = grouped(decided.map(|verdict| ((&verdict.arm.label, verdict.outcome.words()), verdict)));
        let clauses = groups.iter().take(MOST_NAMED).map(|((name, outcome), verdicts)| {
            let family =
                |verdict: &&Verdict| Some(format!("{} ({})", verdict.family?, shown(verdict.change?)));
            let families: Vec<String> = verdicts.iter().filter_map(family).collect();
            let overall = self.on(Measure::Lightpaths).find(|overall| overall.arm.label == **name);
            let but = overall
                .and_then(|overall| overall.shortfall.as_ref())
                .filter(|_| verdicts[0].outcome == Outcome::Better);
            let but = but.map_or(String::new(), |shortfall| format!(", but in all {shortfall}"));
            format!("{name} is {outcome} on {}{but}", listed(&families, MOST_NAMED))
        });
        let clauses =
            clauses.chain((groups.len() > MOST_NAMED).then(|| "more in the table by family".into()));
        Some(clauses.reduce(|earlier, clause| format!("{earlier}; {clause}"))? + ".")
    }

    fn answer(&self, measure: Measure) -> String {
        let margin = percent(measure.margin(self.study.results.options.margin_percent));
        let clauses = [
            (Outcome::Better, "better with".to_owned()),
            (Outcome::Worse, "worse with".to_owned()),
            (Outcome::Same, format!("the same, within {margin}, with")),
            (Outcome::Undecided, "undecided for".to_owned()),
        ];
        let clause = |(outcome, words): (Outcome, String)| {
            let mut verdicts: Vec<&Verdict> =
                self.on(measure).filter(|verdict| verdict.outcome == outcome).collect();
            let size = |verdict: &Verdict| verdict.change.map_or(0.0, |change| change.mean.abs());
            verdicts.sort_by(|one, other| size(other).total_cmp(&size(one)));
            let outlook = shared_outlook(&verdicts);
            let names: Vec<String> =
                verdicts.iter().map(|verdict| mention(verdict, outlook.is_some())).collect();
            (!names.is_empty())
                .then(|| format!("{words} {}{}", listed(&names, MOST_NAMED), outlook.unwrap_or_default()))
        };
        let is_contended = self.on(measure).any(|verdict| verdict.is_contended);
        let ending = if is_contended { ". Some of these times were taken under contention." } else { "." };
        clauses.into_iter().filter_map(clause).collect::<Vec<_>>().join("; ") + ending
    }

    /// What the verdicts hold for, and whether their sample is complete.
    pub fn scope(&self) -> String {
        let verdicts = || self.on(Measure::Lightpaths).filter(|verdict| verdict.observations > 0);
        let scopes = grouped(verdicts().map(|verdict| (verdict.unit == Unit::Seed, verdict)));
        let sentences = scopes.iter().filter_map(|(_, verdicts)| {
            let largest = verdicts.iter().max_by_key(|verdict| verdict.observations)?;
            let names: Vec<String> = verdicts.iter().map(|verdict| verdict.arm.label.clone()).collect();
            let whose = if scopes.len() > 1 {
                format!("The verdicts on {}", listed(&names, MOST_NAMED))
            } else {
                "The verdicts".into()
            };
            Some(format!("{whose} hold for {}.", largest.scope()))
        });
        let sentences: Vec<String> = sentences.chain(self.sampling()).collect();
        sentences.join(" ")
    }

    fn sampling(&self) -> Option<String> {
        let results = self.study.results;
        let sampling = results.sampling.filter(|_| results.excerpt.is_none())?;
        let (size, goal) = (sampling.unit.count(sampling.size), sampling.precision_percent);
        let points = format!("{goal} point{}", if goal == 1.0 { "" } else { "s" });
        let is_growing =
            |verdict: &Verdict| self.growing().any(|other| other.arm.position == verdict.arm.position);
        let stuck = self
            .on(Measure::Lightpaths)
            .filter(|verdict| verdict.reach.is_none_or(|reach| 100.0 * reach > goal));
        let stuck: Vec<String> =
            stuck.filter(|verdict| !is_growing(verdict)).map(|verdict| verdict.arm.label.clone()).collect();
        let but = match &stuck[..] {
            [] => String::new(),
            _ => {
                format!(", but for {}, whose sample does not grow with the grid", listed(&stuck, MOST_NAMED))
            }
        };
        let records = || results.runs.iter().map(|run| run.record.as_ref());
        Some(match self.widest_interval() {
            _ if records().any(|record| record.is_none()) => {
                format!(
                    "The sample of {size} is unfinished, so all this is provisional; running the config goes on."
                )
            }
            Some(widest) if widest <= goal => {
                format!("With {size}, every change in lightpaths is known to within {points}{but}.")
            }
            None => format!("The sample stopped at {size}: no comparison would gain from more."),
            Some(widest) => {
                let why = match () {
                    () if sampling.size >= sampling.most => "that is the cap, which `max_samples` raises",
                    () if records().flatten().any(|record| record.status.is_fault()) => {
                        "it grows no further while runs crash or are invalid"
                    }
                    () => "running the config again adds the next wave",
                };
                format!(
                    "With {size}, changes in lightpaths are known to within {widest:.2} points, not {goal}: {why}."
                )
            }
        })
    }

    /// How the intervals were made.
    pub fn method(&self) -> String {
        format!(
            "A change is the geometric mean of variant / baseline, less 1, so below 0 is less. The 95% intervals are \
             corrected for {}.",
            count(self.comparisons, "comparison")
        )
    }

    /// All that goes beside a verdict: its notes, and for an overall one the parts of a plugin's time and the layers.
    pub fn remarks(&self, verdict: &Verdict) -> String {
        let mut remarks = verdict.caveats();
        let is_own = |position: usize| position == verdict.arm.position && verdict.family.is_none();
        if verdict.measure == Measure::Seconds {
            remarks.extend(
                self.boundaries.iter().filter(|boundary| is_own(boundary.arm.position)).filter_map(
                    |boundary| {
                        Some(format!(
                            "plugin boundary {}, own effect {}, on {}",
                            shown(boundary.price?),
                            shown(boundary.own_effect?),
                            count(boundary.runs, "run")
                        ))
                    },
                ),
            );
        }
        if verdict.measure == Measure::Labels {
            let layers =
                self.by_layer.iter().filter(|layer| is_own(layer.arm.position)).filter_map(|layer| {
                    Some(format!(
                        "{} {} ({})",
                        layer.measure.words(),
                        shown(layer.change?),
                        layer.outcome.words()
                    ))
                });
            remarks.extend(layers.reduce(|logical, physical| format!("{logical}, {physical}")));
        }
        remarks.join("; ")
    }
}

impl Verdict<'_> {
    /// What would decide an undecided verdict, or why nothing does.
    fn outlook(&self) -> Option<String> {
        let more = |number| count(number, &format!("more {}", self.unit.name()));
        match (self.change, self.more) {
            _ if self.is_mistimed => Some("the two were timed on different occasions".into()),
            _ if self.is_unmeasured => Some("an outside solver counts no labels".into()),
            (None, _) => Some("no instance is solved by both".into()),
            (Some(Estimate { interval: None, .. }), Some((observations, _))) => {
                Some(format!("it takes at least {}", more(observations)))
            }
            (_, Some((observations, runs))) => {
                Some(format!("about {}, on {}, would decide", count(runs, "more run"), more(observations)))
            }
            (_, None) => None,
        }
    }

    /// All that qualifies it.
    pub fn caveats(&self) -> Vec<String> {
        let flags = [
            (self.is_partly_mistimed, "without the pairs that were timed on different occasions"),
            (self.is_contended, "some times were taken under contention"),
        ];
        let flags = flags.into_iter().filter(|(holds, _)| *holds).map(|(_, words)| words.to_owned());
        self.outlook()
            .into_iter()
            .chain(self.shortfall.clone())
            .chain(flags)
            .chain(self.notes.clone())
            .collect()
    }

    /// "30 networks", "30 seeds", or "30 pairs" for the seeds of several networks.
    pub fn size(&self) -> String {
        let has_networks =
            self.instances.iter().any(|facts| facts.identity() != self.instances[0].identity());
        count(
            self.observations,
            if self.unit == Unit::Seed && has_networks { "pair" } else { self.unit.name() },
        )
    }

    fn scope(&self) -> String {
        let networks = grouped(self.instances.iter().map(|facts| (facts.identity(), *facts)));
        let networks: Vec<&InstanceFacts> = networks.iter().map(|(_, instances)| instances[0]).collect();
        let names: Vec<String> = networks.iter().map(|facts| facts.network.clone()).collect();
        if self.unit == Unit::Seed {
            return format!(
                "{} only, since seeds of one network are no evidence about others",
                listed(&names, MOST_NAMED)
            );
        }
        let families: BTreeSet<&String> = networks.iter().map(|facts| &facts.family).collect();
        if networks.iter().all(|facts| facts.is_generated) && families.len() < networks.len() {
            let families = grouped(networks.iter().map(|facts| (&facts.family, ())));
            let mix: Vec<String> =
                families.iter().map(|(family, members)| format!("{} {family}", members.len())).collect();
            return format!("networks generated like these, in this mix: {}", listed(&mix, MOST_NAMED));
        }
        format!("networks like {}, as far as that choice is typical", listed(&names, MOST_NAMED))
    }
}

/// One clause for three or more verdicts that only lack runs, in place of one each.
fn shared_outlook(verdicts: &[&Verdict]) -> Option<String> {
    let lacking = |verdict: &&Verdict| {
        let has_interval = verdict.change.is_some_and(|change| change.interval.is_some());
        let lacks_runs = verdict.outcome == Outcome::Undecided && has_interval && !verdict.is_mistimed;
        verdict.more.filter(|_| lacks_runs).map(|(_, runs)| runs)
    };
    let runs: Vec<usize> = verdicts.iter().map(lacking).collect::<Option<_>>()?;
    let (fewest, most) = (runs.iter().min()?, runs.iter().max()?);
    (runs.len() > 2).then(|| format!(", which would take about {fewest} to {most} more runs each"))
}

/// An arm's name, with its change or with why that does not decide, and with how it falls short.
fn mention(verdict: &Verdict, shares_outlook: bool) -> String {
    let detail = match verdict.outcome {
        Outcome::Undecided => verdict.outlook().filter(|_| !shares_outlook),
        _ => verdict.change.map(shown),
    };
    let details = detail
        .into_iter()
        .chain(verdict.shortfall.clone())
        .reduce(|detail, shortfall| format!("{detail}; {shortfall}"));
    details.map_or(verdict.arm.label.clone(), |details| format!("{} ({details})", verdict.arm.label))
}

fn shown(change: Estimate) -> String {
    Cell::change(change.mean).shown
}

/// A share in per cent, with the digits that it has.
pub fn percent(share: f64) -> String {
    format!("{}%", (share * 1e8).round() / 1e6)
}
