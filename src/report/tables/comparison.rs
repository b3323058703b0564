//! The paired comparisons with the baseline.

use super::estimate_cells;
use crate::report::paired::{Comparison, Effect};
use crate::report::statistics::{FEWEST_FOR_INTERVAL, FEWEST_FOR_TEST};
use crate::report::table::{Cell, Table};

pub fn lightpaths(comparisons: &[Comparison]) -> Table {
    let table =
        Table::new("comparison-lightpaths", "Lightpaths against the baseline", &["Variant", "Baseline"]);
    let effects = comparisons.iter().map(|comparison| (comparison, &comparison.lightpaths));
    let mut table = filled(table, "Change", effects, Cell::change);
    table
        .notes
        .insert(0, "Change: mean of (variant - baseline) / baseline. A win is fewer lightpaths.".into());
    table
}

pub fn time(comparisons: &[Comparison]) -> Table {
    let table = Table::new("comparison-time", "Time against the baseline", &["Variant", "Baseline"]);
    let effects = comparisons.iter().map(|comparison| (comparison, &comparison.time));
    let mut table = filled(table, "Time ratio", effects, Cell::measured);
    table.notes.insert(0, "Time ratio: geometric mean of variant / baseline. A win is less time.".into());
    table
}

/// A p-value, or the reason why there is none.
pub fn p_cell(p: Option<f64>) -> Cell {
    p.map_or_else(|| Cell::text("too few"), Cell::p_value)
}

fn filled<'a>(
    table: Table,
    figure: &str,
    effects: impl Iterator<Item = (&'a Comparison<'a>, &'a Effect)>,
    show: fn(Option<f64>) -> Cell,
) -> Table {
    let mut table = table
        .numbers("", &["Instances", "Wins", "Ties", "Losses"])
        .numbers(figure, &["mean", "low", "high"])
        .numbers("Wilcoxon p", &["raw", "Holm"]);
    let mut too_few = false;
    for (comparison, effect) in effects {
        let mut row = vec![Cell::text(&comparison.arm.label), Cell::text(&comparison.base.label)];
        row.extend([effect.values.len()].into_iter().chain(effect.score).map(Cell::whole));
        row.extend(estimate_cells(effect.estimate, show));
        row.extend([effect.p, effect.corrected_p].map(p_cell));
        table.rows.push(row);
        too_few |= effect.p.is_none();
    }
    table.note(
        "Each row covers the instances that both solved; seeds are averaged first. Low and high bound the 95% \
         interval of that row alone; the verdicts have the corrected ones. The signed-rank test is two-sided, and \
         Holm's correction is over the rows of this table.",
    );
    if too_few {
        table.note(format!(
            "Too few instances: a test needs {FEWEST_FOR_TEST}. An interval needs {FEWEST_FOR_INTERVAL}, and is rough \
             with so few."
        ));
    }
    table
}
