//! The tables of every report. A table that has nothing to say about a grid is left out.

mod best_known;
mod comparison;
mod outcomes;
mod results;
mod scaling;
mod timing;
mod verdicts;
mod work;

pub use best_known::best_known;
pub use comparison::p_cell;
pub use outcomes::{runs, unsolved};
pub use results::{change_and_ratio, objective, summary};
pub use scaling::speed_up;
pub use verdicts::overall as overall_verdicts;

use super::paired::against_baselines;
use super::statistics::Estimate;
use super::sweep::Sweep;
use super::table::{Cell, Table};
use super::verdict::Verdicts;

/// In the order of the page.
pub fn all(verdicts: &Verdicts) -> Vec<Table> {
    let study = verdicts.study;
    let comparisons = against_baselines(study);
    let mut tables = vec![
        verdicts::overall(verdicts),
        verdicts::by_family(verdicts),
        verdicts::by_layer(verdicts),
        timing::boundaries(verdicts),
        summary(study),
        best_known(study),
        comparison::lightpaths(&comparisons),
        comparison::time(&comparisons),
        results::by_instance(study),
        results::seeds(study),
        results::bounds(study),
        work::counters(study),
        work::rules(study),
        work::moves(study),
        work::phases(study),
        scaling::threads(study),
        scaling::growth(study),
    ];
    tables.extend(study.results.tuning.iter().flat_map(super::tuning::tables));
    tables.extend(Sweep::all(study).iter().map(scaling::sweep));
    tables.extend([
        timing::conditions(study),
        outcomes::statuses(study),
        outcomes::failures(study),
        outcomes::instances(study),
    ]);
    tables.into_iter().filter_map(Table::filled).collect()
}

/// A mean, and the two ends of its interval.
pub(super) fn estimate_cells(estimate: Option<Estimate>, show: fn(Option<f64>) -> Cell) -> [Cell; 3] {
    let (low, high) = estimate.and_then(|estimate| estimate.interval).unzip();
    [estimate.map(|estimate| estimate.mean), low, high].map(show)
}
