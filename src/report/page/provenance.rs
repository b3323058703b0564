//! What made the results, where and when, and with which settings.

use std::collections::{BTreeMap, BTreeSet};

use crate::lab::{Results, RunRecord, Status};
use crate::report::findings::started;
use crate::report::study::Study;
use crate::report::table::{Cell, Table};

pub fn tables(study: &Study) -> Vec<Table> {
    [origins(study.results), commands(study), settings(study)].into_iter().filter_map(Table::filled).collect()
}

/// A row for each build on each machine.
fn origins(results: &Results) -> Table {
    let mut finished = BTreeMap::<_, Vec<&str>>::new();
    for made in started(results).map(|record| &record.provenance) {
        finished
            .entry([made.version.clone(), made.commit.clone(), made.build.clone(), made.machine.to_string()])
            .or_default()
            .push(&made.finished);
    }
    let headings = ["Version", "Commit", "Build", "Machine", "First run ended", "Last run ended"];
    let mut table = Table::new("origins", "Builds and machines", &headings).numbers("", &["Runs"]);
    for (origin, times) in finished {
        let span = [times.iter().min(), times.iter().max()].map(|time| Cell::text(time.unwrap_or(&"")));
        table
            .rows
            .push(origin.iter().map(Cell::text).chain(span).chain([Cell::whole(times.len())]).collect());
    }
    table
}

/// The label of each arm that has started, with its first record.
fn samples<'a>(study: &'a Study) -> impl Iterator<Item = (&'a str, &'a RunRecord)> {
    let started = |record: &&RunRecord| record.status != Status::Skipped;
    study.arms.iter().filter_map(move |arm| Some((arm.label.as_str(), arm.records().find(started)?)))
}

fn commands(study: &Study) -> Table {
    let mut table = Table::new(
        "commands",
        "Each variant's first run",
        &["Variant", "Command that repeats it", "Plugins"],
    );
    table.rows = samples(study)
        .map(|(label, record)| [label, &record.command, &record.plugins.join(" ")].map(Cell::text).into())
        .collect();
    table.note("Commands run from within the results folder.");
    table
}

/// The settings in full up to the first arm that is no outside solver, and then how each other arm's differ from its.
fn settings(study: &Study) -> Table {
    let mut table = Table::new("settings", "Resolved settings", &["Variant", "Parameter", "Value"]);
    let mut first = BTreeSet::new();
    for (label, record) in samples(study) {
        let values = record
            .settings
            .iter()
            .filter(|(key, _)| *key != "seed")
            .map(|(key, value)| (key, value.to_string()));
        let values: BTreeSet<(&str, String)> = values.collect();
        table
            .rows
            .extend(values.difference(&first).map(|(key, value)| [label, key, value].map(Cell::text).into()));
        if first.is_empty() && record.outside_solver.is_none() {
            first = values;
        }
    }
    table
        .note("The first variant that stg2-lab solves itself in full; later ones where they differ from it.");
    table
}
