//! The numbers of nodes and links with which simulators start a list.

use std::collections::HashSet;

use super::cells::{Cell, Row};
use crate::formats::FormatError;
use crate::formats::draft::Draft;
use crate::formats::header::Header;
use crate::text::count;

fn whole_numbers(row: Row<'_>) -> impl Iterator<Item = usize> {
    row.cells().filter_map(|cell| cell.text.trim_end_matches([',', ';']).parse().ok())
}

/// A list may hold each link once, or both ways.
fn is_number_of(links: usize, rows: usize) -> bool {
    [rows, 2 * rows].contains(&links) || links.saturating_mul(2) == rows
}

/// Whether a row counts in words, as `5 nodes, 7 links` and `Number of nodes: 5` do.
pub(super) fn counts_in_words(row: Row) -> bool {
    let is_counted = |cell: Cell| Header::new(cell.text).mentions("nodes links edges vertices arcs");
    row.cells().any(is_counted) && whole_numbers(row).next().is_some()
}

/// Whether `first` looks like a link, and yet counts the nodes and links of the rows `below`, as `5 7 4` may.
pub(super) fn counts_in_numbers<'a>(first: Row, below: impl Iterator<Item = Row<'a>> + Clone) -> bool {
    let [nodes, links, ..] = whole_numbers(first).collect::<Vec<_>>()[..] else { return false };
    if !is_number_of(links, below.clone().count()) {
        return false;
    }
    let ends: HashSet<&str> = below.flat_map(|row| row.cells().take(2)).map(|cell| cell.text).collect();
    let is_link = links != nodes && first.cells().take(2).all(|cell| ends.contains(cell.text));
    nodes == ends.len() && !is_link
}

/// The counts that stand above a list.
pub(super) struct Counts(Vec<usize>);

impl Counts {
    /// Refuses a list that goes on with rows of another kind.
    pub fn of<'a>(above: impl Iterator<Item = Row<'a>>, rows: &[Row]) -> Result<Self, FormatError> {
        let is_counts = |row: &Row| !row.is_marked() && (row.width() <= 2 || counts_in_words(*row));
        let counts = Self(above.filter(is_counts).flat_map(whole_numbers).collect());
        match counts.0[..] {
            [nodes, links] if rows.len().checked_sub(nodes) == Some(links) && nodes != links => {
                let advice = "move the rows that are no links to a file for --nodes or --demands";
                Err(FormatError::at(
                    rows[0].place(),
                    format!("{}; {advice}", stated([nodes, links], rows.len())),
                ))
            }
            _ => Ok(counts),
        }
    }

    /// Says where the list that was read belies them, since it may have been cut off.
    pub fn note_mismatch(&self, rows: usize, draft: &mut Draft) {
        let met = draft.sites.nodes.len();
        match self.0[..] {
            [nodes, links] if !is_number_of(links, rows) => draft.note(stated([nodes, links], rows)),
            [nodes, _] if nodes != met => {
                draft.note(format!(
                    "the file counts {} at its start, but its rows name {met}",
                    count(nodes, "node")
                ));
            }
            [either] if either != met && !is_number_of(either, rows) => draft.note(format!(
                "the file starts with the count {either}, but has {} and {}",
                count(met, "node"),
                count(rows, "row")
            )),
            _ => {}
        }
    }
}

fn stated([nodes, links]: [usize; 2], rows: usize) -> String {
    let (nodes, links, rows) = (count(nodes, "node"), count(links, "link"), count(rows, "row"));
    format!("the file counts {nodes} and {links} at its start, but {rows} follow")
}
