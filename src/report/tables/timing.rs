//! What a time depends on beside the variant: the plugin boundary, and the conditions under which it was taken.

use std::collections::BTreeSet;

use super::estimate_cells;
use crate::lab::{RunRecord, Status};
use crate::report::statistics::mean;
use crate::report::study::{SECONDS, Study};
use crate::report::table::{Cell, Table};
use crate::report::verdict::Verdicts;

pub fn boundaries(verdicts: &Verdicts) -> Table {
    let ends = ["mean", "low", "high"];
    let mut table = Table::new(
        "plugin-boundary",
        "Change in time: the plugin boundary and the plugin's own effect",
        &["Variant"],
    )
    .numbers("", &["Runs"])
    .numbers("Whole", &ends)
    .numbers("Boundary", &ends)
    .numbers("Own effect", &ends)
    .words("Note");
    for boundary in &verdicts.boundaries {
        let mut row = vec![Cell::text(&boundary.arm.label), Cell::whole(boundary.runs)];
        let changes = [boundary.whole, boundary.price, boundary.own_effect];
        row.extend(changes.into_iter().flat_map(|change| estimate_cells(change, Cell::change)));
        row.push(Cell::text(boundary.obstacle.unwrap_or("")));
        table.rows.push(row);
    }
    table.note(
        "A control run calls the plugin as ever, but gets the baseline's answers. Boundary: the control against the \
         baseline. Own effect: the plugin against the control. Geometric means with 95% intervals, over the first \
         instances of each family.",
    );
    table
}

pub fn conditions(study: &Study) -> Table {
    let headings =
        ["Runs", "Timings each", "Range", "Occasions", "Most at a time", "Cores busy", "Contended"];
    let mut table = Table::new("timing", "How the times were taken", &["Variant"]).numbers("", &headings);
    for arm in &study.arms {
        let is_timed = |record: &&RunRecord| record.status == Status::Ok && !record.timing.seconds.is_empty();
        let records: Vec<&RunRecord> = arm.records().filter(is_timed).collect();
        let timings = || records.iter().map(|record| &record.timing);
        let Some(fewest) = timings().map(|timing| timing.seconds.len()).min() else { continue };
        let range = |record: &&RunRecord| {
            let seconds = record.timing.seconds.iter().copied();
            Some((seconds.clone().reduce(f64::max)? - seconds.reduce(f64::min)?) / SECONDS(record))
        };
        table.rows.push(vec![
            Cell::text(&arm.label),
            Cell::whole(records.len()),
            Cell::whole(fewest),
            Cell::percent(mean(records.iter().filter_map(range)).filter(|_| fewest > 1)),
            Cell::whole(timings().map(|timing| &timing.occasion).collect::<BTreeSet<_>>().len()),
            Cell::whole(timings().map(|timing| timing.jobs).max().unwrap_or(1)),
            Cell::decimals(mean(timings().map(|timing| timing.busy_cores)), 1),
            Cell::whole(records.iter().filter(|record| record.is_contended()).count()),
        ]);
    }
    table.note(
        "Range: a run's longest timing less its shortest, over their median. An occasion is one command or Slurm task. \
         Cores busy: those that other programs used meanwhile. Contended: runs made beside others, or on a busy machine.",
    );
    table
}
