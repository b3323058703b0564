//! Tables whose header names no ends: above all, edge lists that have no header.

use std::collections::HashSet;

use super::cells::{Cell, Row, TITLE_ROWS, Table};
use super::columns::Columns;
use super::list::{self, Ids};
use super::matrix::is_blank;
use super::numbers::is_amount;
use super::remarks::is_plain_comment;
use super::{bare_matrix, joined_ends};
use crate::formats::draft::Draft;
use crate::formats::error::some_of;
use crate::formats::header::{Fit, Role};
use crate::formats::units::{Measure, plain_number};
use crate::formats::{FormatError, limits};
use crate::text::count;

pub(super) fn read(table: &Table, measure: Measure, draft: &mut Draft) -> Result<(), FormatError> {
    if let Some(parted) = joined_ends::parted(table, draft) {
        let columns = Columns::of_ends(&parted, &draft.columns).ok_or_else(|| unknown(table, measure))?;
        return list::read(columns, measure, &Ids::new(), draft);
    }
    let start = start_of_data(table).ok_or_else(|| unknown(table, measure))?;
    let rows: Vec<Row> = table.rows().skip(start).filter(|&row| !is_plain_comment(row)).collect();
    if bare_matrix::recognises(&rows, measure, draft) {
        return bare_matrix::read(table, start, &rows, measure, draft);
    }
    let rows: Vec<Row> = rows.into_iter().filter(|row| !row.is_marked() && !row.first().is_total()).collect();
    let names = guess_columns(&rows, measure).or_else(|| chosen_columns(table, &rows, draft));
    let names = names.ok_or_else(|| unknown(table, measure))?;
    check_counts(table.rows().take(start), &rows, draft)?;
    let columns = Columns::new(table, start..start, names);
    let (names, noun) = (some_of(columns.headers.iter().map(|header| &header.text)), measure.noun());
    draft.note(format!(
        "a table has no header; its columns read as {names}, unless --column {noun}=#N picks another"
    ));
    list::read(columns, measure, &Ids::new(), draft)
}

/// The position of the first row below comments, titles, counts, and column numbers such as `0,1,2` or `V1,V2,V3`.
fn start_of_data(table: &Table) -> Option<usize> {
    let unmarked = || table.rows().enumerate().filter(|(_, row)| !row.is_marked());
    let width = usual_width(unmarked().map(|(_, row)| row))?;
    let full = unmarked()
        .take(2 * TITLE_ROWS)
        .filter(|(_, row)| row.width() >= width)
        .flat_map(|(_, row)| row.cells());
    let names: HashSet<&str> = full.filter(|&cell| !is_amount(cell)).map(|cell| cell.text).collect();
    // A row that names a node is a link that lacks a cell.
    let is_preamble = |row: Row| {
        let is_title = !row.cells().any(is_amount)
            && (table.delimiter == Some(b' ') && row.width() > 2
                || !row.cells().any(|cell| names.contains(cell.text)));
        row.width() < width && (is_title || (row.width() < 3 && row.cells().any(is_amount)))
    };
    let (start, first) = unmarked().take(TITLE_ROWS + 1).find(|&(_, row)| !is_preamble(row))?;
    let below = || unmarked().map(|(_, row)| row).filter(|row| row.line > first.line);
    let is_heading = numbers_columns(first, below(), table.delimiter);
    let is_counts = width == 2 && first.get(1).and_then(Cell::whole_number) == Some(below().count());
    Some(start + usize::from(is_heading || is_counts))
}

/// The median width of the first rows that have several cells.
fn usual_width<'a>(rows: impl Iterator<Item = Row<'a>>) -> Option<usize> {
    let mut widths: Vec<usize> =
        rows.take(2 * TITLE_ROWS).map(Row::width).filter(|&width| width > 1).collect();
    widths.sort_unstable();
    widths.get(widths.len() / 2).copied()
}

/// Whether `first` only numbers the columns.
/// Above numbered nodes, `0,1,2` is a link unless its amount is far below all others.
fn numbers_columns<'a>(
    first: Row,
    mut below: impl Iterator<Item = Row<'a>> + Clone,
    delimiter: Option<u8>,
) -> bool {
    let prefix = first.first().text.trim_end_matches(|c: char| c.is_ascii_digit());
    let counts_from =
        |from: usize| first.cells().zip(from..).all(|(cell, at)| cell.text == format!("{prefix}{at}"));
    let (width, height) = (first.width(), below.clone().count());
    if first.cells().len() < 3 || height == 0 {
        false
    } else if !prefix.is_empty()
        || below.clone().all(|row| row.cells().any(|cell| !is_amount(cell) && !is_blank(cell)))
    {
        counts_from(0) || counts_from(1)
    } else {
        let is_large = |row: Row| plain_number(row.text(width - 1)).is_some_and(|amount| amount >= 20.0);
        counts_from(0) && delimiter != Some(b' ') && ((width > 3 && height == width) || below.all(is_large))
    }
}

/// Simulators start a list with its numbers of nodes and links. Rows that belie them may be cut off, or be nodes.
fn check_counts<'a>(
    above: impl Iterator<Item = Row<'a>>,
    rows: &[Row],
    draft: &mut Draft,
) -> Result<(), FormatError> {
    let counts = above.filter(|row| row.width() <= 2 && !row.is_marked()).flat_map(Row::cells);
    let [nodes, links] = counts.filter_map(Cell::whole_number).collect::<Vec<_>>()[..] else { return Ok(()) };
    let stated = format!(
        "the file counts {} and {} at its start, but {} follow",
        count(nodes, "node"),
        count(links, "link"),
        count(rows.len(), "row")
    );
    if rows.len().checked_sub(nodes) == Some(links) && nodes != links {
        let cause = format!("{stated}; move the rows of nodes to a file for --nodes");
        return Err(FormatError::at(rows[0].place(), cause));
    }
    if ![rows.len(), 2 * rows.len()].contains(&links) && links.saturating_mul(2) != rows.len() {
        draft.note(stated);
    }
    Ok(())
}

/// Names for the columns: perhaps an id, then two ends that share some node, then the first amount that varies.
fn guess_columns(rows: &[Row], measure: Measure) -> Option<Vec<(usize, String)>> {
    let first = *rows.first()?;
    let width = usual_width(rows.iter().copied())?.min(limits::FIELDS);
    let left = rows.iter().map(|row| row.first().column).min()?;
    let values = |column: usize| -> HashSet<&str> {
        rows.iter().filter_map(|row| Some(row.get(column)?.text)).collect()
    };
    let are_ends = |column: usize| !values(column).is_disjoint(&values(column + 1));
    // A header that is not understood must not pass for a link: it has no amount, and none of its words recurs.
    let recurs = first
        .cells()
        .take(3)
        .any(|cell| rows[1..].iter().any(|row| row.cells().take(3).any(|other| other.text == cell.text)));
    let judged = &rows[..if recurs { rows.len().min(3) } else { 1 }];
    let holds_amount = |column: usize| judged.iter().any(|row| row.get(column).is_some_and(is_amount));
    let is_plain = width == left + 3 && holds_amount(left + 2);
    let has_ids = !is_plain && values(left).len() == rows.len() && are_ends(left + 1);
    let source = left + usize::from(has_ids);
    let amounts = || (source + 2..width).filter(|&column| holds_amount(column));
    let amount = amounts().find(|&column| values(column).len() > 1).or(amounts().next());
    let is_regular = 2 * rows.iter().filter(|row| row.width() == width).count() >= rows.len();
    let is_data = is_regular && (amount.is_some() || (width == source + 2 && recurs));
    let name = |column: usize| match column {
        _ if column == source => "source".to_owned(),
        _ if column == source + 1 => "target".to_owned(),
        _ if Some(column) == amount => measure.noun().to_owned(),
        _ if column < source => "id".to_owned(),
        _ => format!("#{}", column + 1),
    };
    let are_known = is_plain || are_ends(source) || (measure == Measure::Volume && !holds_amount(source + 1));
    (is_data && are_known).then(|| (left..width).map(|column| (column, name(column))).collect())
}

/// The columns by their numbers alone, if the user has chosen the ends among them.
fn chosen_columns(table: &Table, rows: &[Row], draft: &Draft) -> Option<Vec<(usize, String)>> {
    let width = usual_width(rows.iter().copied())?.min(limits::FIELDS);
    let names: Vec<_> = (0..width).map(|column| (column, format!("#{}", column + 1))).collect();
    let columns = Columns::new(table, 0..0, names.clone());
    [Role::Source, Role::Target]
        .iter()
        .all(|&end| columns.fit(end, &draft.columns) == Some(Fit::Chosen))
        .then_some(names)
}

fn unknown(table: &Table, measure: Measure) -> FormatError {
    let noun = measure.noun();
    let rows = table.rows().take(TITLE_ROWS + 1);
    let widest = rows.reduce(|best, row| if row.cells().len() > best.cells().len() { row } else { best });
    match widest.filter(|row| row.cells().len() > 1 && table.delimiter != Some(b' ')) {
        Some(row) => FormatError::at(
            row.place(),
            format_args!(
                "found no source and target among {}; \
                 use the header `source,target,{noun}`, or pass --column source=HEADER --column target=HEADER",
                some_of(row.texts())
            ),
        ),
        None => FormatError::at(
            table.place(),
            format_args!(
                "this is no format that stg2-lab reads: an instance, SNDlib, GML, GraphML, node-link JSON, GeoJSON, \
                 GNPy, Net2Plan, an edge list, or a table with a header such as `source,target,{noun}`"
            ),
        ),
    }
}
