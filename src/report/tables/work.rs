//! Where the work and the time go: counters, dominance rules, improvement moves and phases.

use std::collections::{BTreeMap, BTreeSet};

use crate::engine::Statistics;
use crate::lab::RunRecord;
use crate::report::runs_csv::{Counter, MOVE_COUNTERS, RULE_COUNTERS};
use crate::report::study::{
    DECISIONS, GROUPS, LABELS, LIGHTPATHS, Metric, PHASES, PHYSICAL_LABELS, SEARCHES, SECONDS, Study, of_work,
};
use crate::report::table::{Cell, Table};

pub fn counters(study: &Study) -> Table {
    let retries: Metric = |record| of_work(record, |work| work.retries as f64);
    let mut table = Table::new("work", "Lightpaths, time and work by variant, mean a run", &["Variant"])
        .numbers(
            "",
            &[
                "Obj",
                "Time (s)",
                "Groups",
                "Decisions",
                "Searches",
                "Labels",
                "Retries",
                "Physical labels",
                "Instances",
            ],
        );
    for arm in study.averaged() {
        let mean = |metric| arm.mean(&study.common, metric);
        let mut row =
            vec![Cell::text(&arm.label), Cell::mean(mean(LIGHTPATHS)), Cell::measured(mean(SECONDS))];
        row.extend([GROUPS, DECISIONS, SEARCHES, LABELS].map(|metric| Cell::work(mean(metric))));
        row.extend([
            Cell::mean(mean(retries)),
            Cell::work(mean(PHYSICAL_LABELS)),
            Cell::whole(study.common.len()),
        ]);
        table.rows.push(row);
    }
    table.note(study.coverage());
    table
}

pub fn rules(study: &Study) -> Table {
    let table = Table::new("rules", "What each dominance rule did, mean a run", &["Variant", "Rule"])
        .numbers("", &["Comparisons", "Labels removed", "Wavelengths struck", "Retries", "Instances"]);
    tallies(table, study, |statistics| &statistics.rules, &RULE_COUNTERS)
}

pub fn moves(study: &Study) -> Table {
    let mut table = Table::new("moves", "What each improvement move did, mean a run", &["Variant", "Move"])
        .numbers("", &["Tried", "Accepted", "Paid", "Instances"]);
    table.note("Accepted: the move changed the plan. Paid: it left fewer lightpaths.");
    tallies(table, study, |statistics| &statistics.moves, &MOVE_COUNTERS)
}

/// Fills `table` with a row for each arm and each rule or move that it used.
fn tallies<Of>(
    mut table: Table,
    study: &Study,
    by_name: fn(&Statistics) -> &BTreeMap<String, Of>,
    counters: &[Counter<Of>],
) -> Table {
    for arm in study.averaged() {
        let names: BTreeSet<&String> =
            arm.records().flat_map(|record| by_name(&record.statistics).keys()).collect();
        for name in names {
            let means = counters.iter().map(|(_, read)| {
                let counted =
                    |record: &RunRecord| by_name(&record.statistics).get(name).map_or(0, read) as f64;
                Cell::work(arm.mean(&study.common, counted))
            });
            let names = [Cell::text(&arm.label), Cell::text(name)].into_iter();
            table.rows.push(names.chain(means).chain([Cell::whole(study.common.len())]).collect());
        }
    }
    table.note(study.coverage());
    table
}

pub fn phases(study: &Study) -> Table {
    let headings = PHASES.map(|(name, _)| name);
    let mut table = Table::new("phases", "Time by phase, mean a run", &["Variant"])
        .numbers("Time (s)", &headings)
        .numbers("", &["Instances"]);
    for arm in study.averaged() {
        let times = PHASES.map(|(_, metric)| Cell::measured(arm.mean(&study.common, metric)));
        table.rows.push(
            [Cell::text(&arm.label)]
                .into_iter()
                .chain(times)
                .chain([Cell::whole(study.common.len())])
                .collect(),
        );
    }
    table.note(study.coverage());
    table
}
