//! `runs.csv`: a row for each finished run. Only `seconds`, `level2_seconds` and `peak_mb` depend on the machine.

use std::collections::{BTreeMap, BTreeSet};

use super::study::gap;
use super::table::{Cell, Table};
use crate::engine::{MoveTally, Statistics};
use crate::lab::{InstanceFacts, Results, Run, RunRecord, Status};
use crate::strategy::dominance::Tally;

/// A counter of a dominance rule or a move: its name, and how to read it.
pub type Counter<Of> = (&'static str, fn(&Of) -> u64);

pub const RULE_COUNTERS: [Counter<Tally>; 4] = [
    ("comparisons", |tally| tally.comparisons),
    ("labels_removed", |tally| tally.removed),
    ("wavelengths_struck", |tally| tally.struck),
    ("retries", |tally| tally.retries),
];

pub const MOVE_COUNTERS: [Counter<MoveTally>; 3] =
    [("tried", |tally| tally.tried), ("accepted", |tally| tally.accepted), ("paid", |tally| tally.paid)];

/// What a row is made from.
struct Finished<'a> {
    instance: &'a InstanceFacts,
    run: &'a Run,
    record: &'a RunRecord,
}

impl Finished<'_> {
    /// A figure that only a run with a plan of stg2-lab's own has.
    fn solved(&self, figure: impl Fn(&Statistics) -> Cell) -> Cell {
        self.record.work().filter(|_| self.record.status == Status::Ok).map_or(Cell::EMPTY, figure)
    }

    fn counted(&self, counter: impl Fn(&Statistics) -> u64) -> Cell {
        self.solved(|statistics| Cell::count(counter(statistics) as f64))
    }

    /// Records that say nothing of unserved demands do not tell the layers apart either.
    fn by_layer(&self, counter: impl Fn(&Statistics) -> u64) -> Cell {
        self.record.unserved_demands.map_or(Cell::EMPTY, |_| self.counted(counter))
    }

    /// A figure that every run has but a skipped one.
    fn started(&self, figure: f64) -> Cell {
        Cell::measured((self.record.status != Status::Skipped).then_some(figure))
    }
}

type Column<'a> = (String, Box<dyn Fn(&Finished) -> Cell + 'a>);
type FixedColumn = (&'static str, fn(&Finished) -> Cell);

/// The columns that every `runs.csv` starts with. Their names and order are a promise.
#[rustfmt::skip]
const FIXED: [FixedColumn; 31] = [
    ("instance", |row| Cell::text(&row.instance.name)),
    ("variant", |row| Cell::text(&row.run.variant)),
    ("threads", |row| Cell::count(f64::from(row.run.threads))),
    ("seed", |row| Cell::text(row.run.seed.to_string())),
    ("status", |row| Cell::text(row.record.status.name())),
    ("lightpaths", |row| row.record.lightpaths.map_or(Cell::EMPTY, Cell::whole)),
    ("seconds", |row| row.started(row.record.seconds)),
    ("level2_seconds", |row| row.solved(|work| Cell::measured(work.seconds.level2))),
    ("peak_mb", |row| row.started(row.record.peak_mb)),
    ("labels", |row| row.counted(|work| work.labels)),
    ("plugins", |row| Cell::text(row.record.plugins.join(" "))),
    ("network", |row| Cell::text(&row.instance.network)),
    ("nodes", |row| Cell::whole(row.instance.nodes)),
    ("links", |row| Cell::whole(row.instance.links)),
    ("demands", |row| Cell::whole(row.instance.demands)),
    ("wavelengths", |row| Cell::count(f64::from(row.instance.wavelengths))),
    ("reach_km", |row| Cell::count(row.instance.reach_km)),
    ("lower_bound", |row| Cell::count(row.instance.lower_bound as f64)),
    ("gap_percent", |row| Cell::percent(row.record.lightpaths.map(|count| gap(count as f64, row.instance.lower_bound)))),
    ("constructed", |row| row.counted(|work| work.constructed as u64)),
    ("groups", |row| row.record.lightpaths.map_or(Cell::EMPTY, |_| Cell::whole(row.record.statistics.groups))),
    ("decisions", |row| row.counted(|work| work.decisions)),
    ("searches", |row| row.counted(|work| work.searches)),
    ("retries", |row| row.counted(|work| work.retries)),
    ("rounds", |row| row.counted(|work| work.rounds)),
    ("comparisons", |row| row.counted(|work| work.rules.values().map(|rule| rule.comparisons).sum())),
    ("labels_removed", |row| row.counted(|work| work.rules.values().map(|rule| rule.removed).sum())),
    ("wavelengths_struck", |row| row.counted(|work| work.rules.values().map(|rule| rule.struck).sum())),
    ("moves_tried", |row| row.counted(|work| work.moves.values().map(|tally| tally.tried).sum())),
    ("moves_accepted", |row| row.counted(|work| work.moves.values().map(|tally| tally.accepted).sum())),
    ("moves_paid", |row| row.counted(|work| work.moves.values().map(|tally| tally.paid).sum())),
];

/// The columns of a grid that has instances of the benchmark.
#[rustfmt::skip]
const BENCHMARK: [FixedColumn; 2] = [
    ("best_known", |row| Cell::count(row.instance.best_known.map(|best| best.lightpaths as f64))),
    ("above_best_percent", |row| Cell::percent(row.instance.best_known.zip(row.record.lightpaths).map(|(best, count)| best.excess(count as f64)))),
];

/// The columns that every `runs.csv` ends with, after those that depend on the grid.
#[rustfmt::skip]
const CLOSING: [FixedColumn; 7] = [
    ("unserved_demands", |row| row.record.unserved_demands.map_or(Cell::EMPTY, Cell::whole)),
    ("logical_labels", |row| row.by_layer(|work| work.labels - work.physical_labels)),
    ("physical_labels", |row| row.by_layer(|work| work.physical_labels)),
    ("family", |row| Cell::text(&row.instance.family)),
    ("shuffle", |row| Cell::text(row.record.settings.text("shuffle"))),
    ("repeats", |row| row.started(row.record.timing.seconds.len().max(1) as f64)),
    ("outside_solver", |row| row.record.outside_solver.as_ref().map_or(Cell::EMPTY, Cell::text)),
];

pub fn text(results: &Results) -> String {
    let rows: Vec<Finished> = results
        .runs
        .iter()
        .filter_map(|run| {
            Some(Finished { instance: &results.instances[run.instance], run, record: run.record.as_ref()? })
        })
        .collect();
    let column = |(name, cell): FixedColumn| (name.to_owned(), Box::new(cell) as _);
    let mut columns: Vec<Column> = FIXED.map(column).into();
    for key in &results.swept {
        columns.push((
            format!("sweep.{key}"),
            Box::new(|row| row.run.sweep.get(key).map_or(Cell::EMPTY, Cell::setting)),
        ));
    }
    for key in results.instances.iter().flat_map(|facts| facts.conditions.keys()).collect::<BTreeSet<_>>() {
        columns.push((
            format!("condition.{key}"),
            Box::new(|row| row.instance.conditions.get(key).map_or(Cell::EMPTY, Cell::setting)),
        ));
    }
    if results.instances.iter().any(|facts| facts.best_known.is_some()) {
        columns.extend(BENCHMARK.map(column));
    }
    columns.extend(by_name(&rows, "rule", |work| &work.rules, &RULE_COUNTERS));
    columns.extend(by_name(&rows, "move", |work| &work.moves, &MOVE_COUNTERS));
    columns.extend(CLOSING.map(column));

    let headings: Vec<&str> = columns.iter().map(|(heading, _)| heading.as_str()).collect();
    let mut table = Table::new("runs", "", &headings);
    table.rows = rows.iter().map(|row| columns.iter().map(|(_, cell)| cell(row)).collect()).collect();
    table.csv()
}

/// A column for each of `counters` of each rule or move that some run used.
fn by_name<'a, Of>(
    rows: &[Finished<'a>],
    kind: &str,
    tallies: fn(&Statistics) -> &BTreeMap<String, Of>,
    counters: &'a [Counter<Of>],
) -> Vec<Column<'a>> {
    let names: BTreeSet<&String> =
        rows.iter().flat_map(|row| tallies(&row.record.statistics).keys()).collect();
    let mut columns: Vec<Column> = Vec::new();
    for name in names {
        for (counter, read) in counters {
            let cell =
                move |work: &Statistics| Cell::count(tallies(work).get(name).map(|tally| read(tally) as f64));
            columns.push((format!("{kind}.{name}.{counter}"), Box::new(move |row| row.solved(cell))));
        }
    }
    columns
}
