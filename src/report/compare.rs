//! Two grids side by side, as text.

use std::collections::HashMap;

use super::findings::progress;
use super::paired::{Comparison, Pair, compare_all};
use super::statistics::{FEWEST_FOR_TEST, mean};
use super::study::{Arm, Audience, LIGHTPATHS, SECONDS, Study};
use super::table::{Cell, Table};
use super::tables::{self, p_cell};
use super::warnings::machine_warnings;
use crate::lab::{InstanceFacts, Results};
use crate::text::count;

const MOST_DIFFERENCES: usize = 20;

/// Sets `second` (B) against `first` (A). Arms are matched by variant, swept values and threads, and instances by
/// name and size.
pub fn compare(first: &Results, second: &Results) -> String {
    let studies = [first, second].map(|results| Study::new(results, Audience::Readers));
    let instances = shared_instances(first, second);
    let arms = shared_arms(&studies);
    let mut blocks = vec![
        format!("A: {}. {}", first.title, progress(first)),
        format!("B: {}. {}\n", second.title, progress(second)),
    ];
    if instances.is_empty() || arms.is_empty() {
        let what = if arms.is_empty() { "variant" } else { "instance" };
        blocks.push(format!("A and B have no {what} in common, so each is shown alone."));
        for (letter, study) in ["A", "B"].iter().zip(&studies) {
            blocks.push(format!("\n{letter}\n{}\n{}", tables::summary(study).terminal(), study.coverage()));
        }
    } else {
        blocks.push(overview(&arms, &instances).terminal());
        blocks.push(format!(
            "\nEach row covers the instances that its variant solved in both; seeds are averaged first.\n\
             W/T/L: B has fewer, as many, more lightpaths. Change: mean of (B - A) / A. B/A: geometric mean.\n\
             p: Wilcoxon signed-rank test with Holm's correction; it needs {FEWEST_FOR_TEST} instances.\n\
             A and B did not take turns, so their times also differ by whatever changed on the machine.\n"
        ));
        blocks.push(differences(first, &arms, &instances));
        blocks.extend(unmatched(&studies, &arms, &instances));
    }
    blocks.extend(machine_warnings(&[first, second]).iter().map(|warning| format!("Warning: {warning}")));
    super::terminal_text(&blocks)
}

/// Positions in both grids. The bound is no part of a match, since a newer build may find a better one.
fn shared_instances(first: &Results, second: &Results) -> Vec<(usize, usize)> {
    let key = |facts: &InstanceFacts| {
        (
            facts.name.clone(),
            facts.nodes,
            facts.links,
            facts.demands,
            facts.wavelengths,
            facts.reach_km.to_bits(),
        )
    };
    let positions: HashMap<_, usize> = second.instances.iter().map(key).zip(0..).collect();
    first
        .instances
        .iter()
        .enumerate()
        .filter_map(|(own, facts)| Some((own, *positions.get(&key(facts))?)))
        .collect()
}

/// Where each grid has one thread count, arms match across them: that is a comparison that users make on purpose.
fn shared_arms<'a>([first, second]: &'a [Study<'a>; 2]) -> Vec<(&'a Arm<'a>, &'a Arm<'a>)> {
    let any_threads = first.results.threads.len() == 1 && second.results.threads.len() == 1;
    let twin = |arm: &Arm| {
        let same = |other: &&Arm| other.variant == arm.variant && other.sweep == arm.sweep;
        second.arms.iter().filter(same).find(|other| any_threads || other.threads == arm.threads)
    };
    first.arms.iter().filter_map(|arm| Some((arm, twin(arm)?))).collect()
}

fn overview<'a>(arms: &[(&'a Arm<'a>, &'a Arm<'a>)], instances: &[(usize, usize)]) -> Table {
    let members = arms.iter().map(|&(first, second)| {
        let pairs = instances.iter().map(|&(a, b)| (&first.trials[a], &second.trials[b]));
        (first, second, pairs.filter(|(a, b)| a.is_solved() && b.is_solved()).collect::<Vec<Pair>>())
    });
    let mut table = Table::new("", "", &["Variant"])
        .numbers("", &["Instances"])
        .numbers("Lightpaths", &["A", "B", "Change", "W/T/L", "p"])
        .numbers("Time (s)", &["A", "B", "B/A", "p"]);
    for Comparison { arm, base, pairs, lightpaths, time } in compare_all(members.collect()) {
        let of_first = |metric| mean(pairs.iter().filter_map(|pair| pair.0.mean(metric)));
        let of_second = |metric| mean(pairs.iter().filter_map(|pair| pair.1.mean(metric)));
        let threads = format!("{} ({} against {} threads)", base.setting, base.threads, arm.threads);
        table.rows.push(vec![
            Cell::text(if arm.threads == base.threads { &base.label } else { &threads }),
            Cell::whole(pairs.len()),
            Cell::mean(of_first(LIGHTPATHS)),
            Cell::mean(of_second(LIGHTPATHS)),
            Cell::change(lightpaths.average()),
            Cell::text(lightpaths.score.map(|score| score.to_string()).join("/")),
            p_cell(lightpaths.corrected_p),
            Cell::measured(of_first(SECONDS)),
            Cell::measured(of_second(SECONDS)),
            Cell::measured(time.average()),
            p_cell(time.corrected_p),
        ]);
    }
    table
}

/// The instances on which a variant's count or status differs.
fn differences(first: &Results, arms: &[(&Arm, &Arm)], instances: &[(usize, usize)]) -> String {
    let mut table = Table::new("", "", &["Instance", "Variant"]).numbers("", &["A", "B"]);
    for &(a, b) in instances {
        for (own, other) in arms {
            let outcomes =
                [&own.trials[a], &other.trials[b]].map(|trial| tables::objective(trial, Audience::Readers));
            if outcomes[0] != outcomes[1] {
                table.rows.push(
                    [[Cell::text(&first.instances[a].name), Cell::text(&own.label)], outcomes].concat(),
                );
            }
        }
    }
    let differing = table.rows.len();
    if differing == 0 {
        return "Lightpaths and statuses are the same wherever A and B share an instance and a variant."
            .into();
    }
    table.rows.truncate(MOST_DIFFERENCES);
    let some =
        if differing > MOST_DIFFERENCES { format!("; the first {MOST_DIFFERENCES}") } else { String::new() };
    let all = count(instances.len() * arms.len(), "case");
    format!("Lightpaths or statuses differ in {differing} of {all}{some}:\n{}", table.terminal())
}

/// A line for each grid that has instances or arms which the other lacks.
fn unmatched(studies: &[Study; 2], arms: &[(&Arm, &Arm)], instances: &[(usize, usize)]) -> Vec<String> {
    let mut lines = Vec::new();
    for (side, (letter, study)) in ["A", "B"].iter().zip(studies).enumerate() {
        let own_arms =
            study.arms.iter().filter(|arm| arms.iter().all(|&(a, b)| [a, b][side].position != arm.position));
        let own_instances = study.results.instances.iter().enumerate();
        let own_instances =
            own_instances.filter(|(own, _)| instances.iter().all(|&(a, b)| [a, b][side] != *own));
        let names =
            own_arms.map(|arm| arm.label.as_str()).chain(own_instances.map(|(_, facts)| facts.name.as_str()));
        let mut names: Vec<&str> = names.collect();
        if names.len() > MOST_DIFFERENCES {
            names.splice(MOST_DIFFERENCES.., ["and more"]);
        }
        lines.extend((!names.is_empty()).then(|| format!("Only in {letter}: {}.", names.join(", "))));
    }
    lines
}
