//! The tables of every report. A table that has nothing to say about a grid is left out.

mod comparison;
mod outcomes;
mod results;
mod scaling;
mod work;

pub use comparison::p_cell;
pub use outcomes::{runs, unsolved};
pub use results::{imp_and_tr, objective, summary};
pub use scaling::{growth_points, speed_up};

use super::paired::Comparison;
use super::study::Study;
use super::sweep::Sweep;
use super::table::Table;

/// In the order of the page.
pub fn all(study: &Study, comparisons: &[Comparison]) -> Vec<Table> {
    let mut tables = vec![
        summary(study),
        comparison::lightpaths(comparisons),
        comparison::time(comparisons),
        results::by_instance(study),
        results::bounds(study),
        work::counters(study),
        work::rules(study),
        work::moves(study),
        work::phases(study),
        scaling::threads(study),
        scaling::growth(study),
    ];
    tables.extend(Sweep::all(study).iter().map(scaling::sweep));
    tables.extend([
        outcomes::statuses(study),
        outcomes::failures(study.results),
        outcomes::instances(study.results),
    ]);
    tables.into_iter().filter_map(Table::filled).collect()
}
