//! Tables of links, nodes, demands and risks, from CSV, TSV and XLSX.

mod amounts;
mod bare;
mod bare_matrix;
mod cells;
mod channels;
mod classes;
mod columns;
mod counts;
pub(super) mod delimited;
mod details;
mod headers;
mod joined_ends;
pub(super) mod list;
mod matrix;
mod nodes;
mod numbers;
mod qualifiers;
pub(super) mod rates;
mod remarks;
mod risks;
mod sheets;
mod spaced;
pub(super) mod workbook;

pub(super) use cells::Table;
pub(super) use joined_ends::JOINERS;
pub(super) use numbers::coordinate;

use super::FormatError;
use super::draft::{Directions, Draft};
use super::error::some_of;
use super::units::Measure;
use crate::text::count;
use columns::Columns;
use list::Ids;

/// What a table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Nodes,
    Links,
    Demands,
    Risks,
}

/// Reads a table of links, or a workbook with its sheets of links, nodes, demands and risks.
pub(super) fn read_network(tables: &[Table], draft: &mut Draft) -> Result<(), FormatError> {
    let options = draft.options;
    let links = sheets::require(tables, Purpose::Links, draft)?;
    let mut chosen = vec![(Purpose::Links, links)];
    for (purpose, position, from_elsewhere) in [
        (Purpose::Nodes, 0, options.nodes.is_some()),
        (Purpose::Demands, usize::MAX, options.demands.is_some() || options.generate_demands.is_some()),
        (Purpose::Risks, usize::MAX, options.risks.is_some() || draft.for_demands),
    ] {
        if tables.len() > 1 && !from_elsewhere {
            let found = sheets::find(tables, purpose, draft)?
                .filter(|&sheet| chosen.iter().all(|&(_, used)| used != sheet));
            if let Some(sheet) = found {
                chosen.insert(position.min(chosen.len()), (purpose, sheet));
            }
        }
    }
    for &(purpose, sheet) in &chosen {
        read(&tables[sheet], purpose, draft)?;
    }
    note_unused(tables, |sheet| chosen.iter().any(|&(_, used)| used == sheet), draft);
    Ok(())
}

/// Reads the one table of a file that serves `purpose`.
pub(super) fn read_one(tables: &[Table], purpose: Purpose, draft: &mut Draft) -> Result<(), FormatError> {
    let sheet = sheets::require(tables, purpose, draft)?;
    note_unused(tables, |other| other == sheet, draft);
    read(&tables[sheet], purpose, draft)
}

pub(super) fn read(table: &Table, purpose: Purpose, draft: &mut Draft) -> Result<(), FormatError> {
    let measure = match purpose {
        Purpose::Nodes => return nodes::read(table, draft),
        Purpose::Risks => return risks::read(table, draft),
        Purpose::Links => Measure::Length,
        Purpose::Demands => Measure::Volume,
    };
    draft.connections(measure).directions = Directions::Unstated;
    let known = |name: &str| draft.sites.exactly(name).is_some();
    if let Some(matrix) = matrix::find(table, &draft.choices, &known) {
        matrix.read(measure, draft)
    } else if let Some(columns) = Columns::of_ends(table, &draft.choices) {
        list::read(columns, measure, &Ids::new(), draft)
    } else {
        bare::read(table, measure, draft)
    }
}

fn note_unused(tables: &[Table], used: impl Fn(usize) -> bool, draft: &mut Draft) {
    let unused: Vec<&str> =
        (0..tables.len()).filter(|&sheet| !used(sheet)).map(|sheet| tables[sheet].name()).collect();
    if !unused.is_empty() {
        draft.note(format!(
            "{} not used: {}; --sheet TABLE=NAME picks one",
            count(unused.len(), "sheet"),
            some_of(&unused)
        ));
    }
}
