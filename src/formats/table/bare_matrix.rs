//! Matrices without names: just a square of numbers.

use super::cells::{Row, Table};
use super::list;
use super::matrix::{Matrix, is_blank, means_no_link};
use crate::formats::draft::{Connection, Directions, Draft};
use crate::formats::error::{few, quoted};
use crate::formats::units::{Measure, plain_number};
use crate::formats::{FormatError, limits};
use crate::text::count;

/// A cell of a matrix, with 0 for each way of writing nothing.
fn value(row: Row, column: usize) -> Option<f64> {
    let filled = row.get(column).filter(|&cell| !is_blank(cell) && !means_no_link(cell));
    filled.map_or(Some(0.0), |cell| plain_number(&cell.text.replace(',', ".")))
}

/// Whether it says the same of both directions, or speaks of just one.
fn is_undirected(rows: &[Row]) -> bool {
    let pairs = || (0..rows.len()).flat_map(|a| (0..a).map(move |b| (value(rows[a], b), value(rows[b], a))));
    pairs().all(|(below, above)| below == above)
        || pairs().all(|(below, _)| below == Some(0.0))
        || pairs().all(|(_, above)| above == Some(0.0))
}

/// A square of numbers, which a short list may also be. Symmetry, an empty diagonal or a row a node tells them apart.
pub(super) fn recognises(rows: &[Row], measure: Measure, draft: &Draft) -> bool {
    let size = rows.len();
    let is_full =
        |row: &Row| row.width() == size && row.cells().all(|cell| value(*row, cell.column).is_some());
    if size < 2 || size.saturating_mul(size) > limits::CELLS || !rows.iter().all(is_full) {
        return false;
    }
    let has_no_loops = rows.iter().enumerate().all(|(at, &row)| value(row, at) == Some(0.0));
    let is_expected = measure == Measure::Volume && draft.sites.nodes.len() == size;
    match size {
        ..=3 => has_no_loops && (is_expected || is_undirected(rows)),
        4 => has_no_loops || is_undirected(rows),
        _ => true,
    }
}

/// The nodes of a bare matrix: numbered from 1, or else the network's own by number or in their order.
fn matrix_nodes(size: usize, draft: &Draft) -> Option<Vec<String>> {
    let numbered = |first: usize| (first..first + size).map(|number| number.to_string()).collect::<Vec<_>>();
    let nodes = &draft.sites.nodes;
    if nodes.is_empty() {
        return Some(numbered(1));
    }
    let are_nodes =
        |names: &Vec<String>| names.iter().all(|name| nodes.iter().any(|node| node.name == *name));
    let in_order =
        || (!draft.nodes_are_implied).then(|| nodes.iter().map(|node| node.name.clone()).collect());
    (nodes.len() == size)
        .then(|| [0, 1].map(numbered).into_iter().find(are_nodes).or_else(in_order))
        .flatten()
}

/// Reads the `rows` that stand from position `start` on.
pub(super) fn read(
    table: &Table,
    start: usize,
    rows: &[Row],
    measure: Measure,
    draft: &mut Draft,
) -> Result<(), FormatError> {
    let (size, place) = (rows.len(), rows[0].place());
    let names = matrix_nodes(size, draft).ok_or_else(|| {
        let nodes = count(draft.sites.nodes.len(), "node");
        let cause = format!(
            "nothing says which of the {nodes} the {size} rows of this matrix stand for; \
             add their names above and beside it"
        );
        FormatError::at(place.clone(), cause)
    })?;
    let mut named = table.blank_copy();
    named.captions = table.rows().take(start).map(|row| row.texts().join(" ")).collect();
    (1..).zip(&names).for_each(|(column, name)| named.push(0, column, name, false));
    for (row, name) in rows.iter().zip(&names) {
        named.push(row.line as u32, 0, name, false);
        row.cells()
            .for_each(|cell| named.push(row.line as u32, cell.column as u32 + 1, cell.text, cell.is_number));
    }
    let is_adjacency = measure == Measure::Length
        && rows.iter().all(|&row| (0..size).all(|column| matches!(value(row, column), Some(0.0 | 1.0))));
    let held = if is_adjacency { "links without lengths".to_owned() } else { format!("{}s", measure.noun()) };
    draft.note(format!(
        "a matrix has no names; it is read as {held} between the nodes {}",
        few(&names, |name| quoted(name))
    ));
    let Some(matrix) = Matrix::filling(&named) else { return Ok(()) };
    if is_adjacency {
        let mut nodes = Vec::new();
        for row in named.rows().skip(1) {
            nodes.extend(list::node(&place, row.first(), true, draft)?);
        }
        draft.links.directions = Directions::Directed;
        for (&row, &source) in rows.iter().zip(&nodes) {
            for (_, &target) in
                nodes.iter().enumerate().filter(|&(column, _)| value(row, column) == Some(1.0))
            {
                draft.connect(
                    measure,
                    Connection { place: row.place(), name: None, ends: [source, target], amount: None },
                )?;
            }
        }
        Ok(())
    } else if measure == Measure::Length
        && !is_undirected(rows)
        && !matrix.holds_lengths()
        && draft.options.length_unit.is_none()
    {
        Err(FormatError::at(
            place,
            "this matrix differs by direction; pass it with --demands beside a network, \
             or with --length-unit km if it holds lengths",
        ))
    } else {
        matrix.read_cells(measure, draft)
    }
}
