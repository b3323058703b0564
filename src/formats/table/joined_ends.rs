//! Lists that name both ends in one cell, as `Mill - Quay`.

use std::collections::HashSet;

use super::cells::{Row, Table};
use super::columns::Columns;
use super::numbers::is_amount;
use crate::formats::draft::Draft;
use crate::formats::error::quoted;
use crate::formats::limits;

/// How many rows are looked at to find the column.
const SAMPLE_ROWS: usize = 200;

/// What parts two ends in one cell, the surest first.
pub(in crate::formats) const JOINERS: [&str; 15] =
    ["<->", "<>", "->", "↔", "→", " -- ", " - ", "–", "—", " to ", "--", ">", "/", "-", "_"];

/// The table with two more columns, where most cells of one name both ends. The others leave their ends empty.
pub(super) fn parted(table: &Table, draft: &mut Draft) -> Option<Table> {
    let is_header = |columns: &Columns| {
        columns.names_amount(&draft.choices)
            && columns.row().is_some_and(|row| row.cells().len() > 1 && !row.cells().any(is_amount))
    };
    let columns = Columns::candidates(table).find(is_header)?;
    let header = columns.row()?;
    let parts = |text: &'_ str, joiner: &str| {
        let (source, target) = text.split_once(joiner).filter(|(_, target)| !target.contains(joiner))?;
        Some([source, target].map(|end| end.trim().to_owned())).filter(|ends| !ends.contains(&String::new()))
    };
    let joins = |&(column, joiner): &(usize, &str)| {
        let cells = columns
            .rows_below()
            .filter(|row| !row.is_marked() && !row.first().is_total())
            .filter_map(|row| row.get(column))
            .take(SAMPLE_ROWS);
        let pairs: Vec<_> = cells.clone().filter_map(|cell| parts(cell.text, joiner)).collect();
        if 3 * pairs.len() < 2 * cells.count() {
            return false;
        }
        // The two sides of an id such as `L-1` have nothing in common.
        let sources: HashSet<&String> = pairs.iter().map(|[source, _]| source).collect();
        pairs.iter().any(|[_, target]| {
            joiner.len() > 1 || sources.contains(target) || draft.sites.exactly(target).is_some()
        })
    };
    let (joined, joiner) = JOINERS
        .iter()
        .flat_map(|&joiner| header.cells().take(limits::FIELDS).map(move |cell| (cell.column, joiner)))
        .find(joins)?;
    let width =
        u32::try_from(table.rows().map(Row::width).max()?).ok().filter(|&width| width < u32::MAX - 1)?;
    let mut parted = table.blank_copy();
    for row in table.rows() {
        let ends = match row.get(joined) {
            _ if row.line == header.line => Some(["source", "target"].map(str::to_owned)),
            cell => cell
                .filter(|_| row.line > header.line && !row.is_marked())
                .and_then(|cell| parts(cell.text, joiner)),
        };
        for cell in row.cells().filter(|cell| cell.column != joined || ends.is_none()) {
            parted.push(row.line as u32, cell.column as u32, cell.text, cell.is_number);
        }
        (width..)
            .zip(ends.iter().flatten())
            .for_each(|(column, end)| parted.push(row.line as u32, column, end, false));
    }
    draft.note(format!(
        "the column {} read as two ends, parted by {}",
        quoted(header.get(joined)?.text),
        quoted(joiner.trim())
    ));
    Some(parted)
}
