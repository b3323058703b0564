//! Tables whose header names no ends: above all, edge lists that have no header.

use std::collections::HashSet;

use super::cells::{Cell, Row, TITLE_ROWS, Table};
use super::columns::Columns;
use super::counts::{Counts, counts_in_numbers, counts_in_words};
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

pub(super) fn read(table: &Table, measure: Measure, draft: &mut Draft) -> Result<(), FormatError> {
    if let Some(parted) = joined_ends::parted(table, draft) {
        let columns = Columns::of_ends(&parted, &draft.choices).ok_or_else(|| unknown(table, measure))?;
        return list::read(columns, measure, &Ids::new(), draft);
    }
    let start = start_of_data(table);
    let is_data = |row: &Row| !is_plain_comment(*row) && !row.is_marked() && !row.first().is_total();
    let rows: Vec<Row> = table.rows().skip(start.unwrap_or(usize::MAX)).filter(is_data).collect();
    let chosen = chosen_columns(table, &rows, draft);
    if let Some(matrix) = bare_matrix::find(table, measure, draft).filter(|_| chosen.is_none()) {
        return matrix.read(measure, draft);
    }
    let names = chosen.or_else(|| guess_columns(&rows, measure));
    let (start, mut names) = start.zip(names).ok_or_else(|| unknown(table, measure))?;
    let counts = Counts::of(table.rows().take(start), &rows)?;
    take_names_from_comment(table, start, &mut names, draft);
    let columns = Columns::new(table, start..start, names);
    let (names, noun) = (some_of(columns.headers.iter().map(|header| &header.text)), measure.noun());
    draft.note(format!(
        "a table has no header; its columns read as {names}, unless --column {noun}=#N picks another"
    ));
    list::read(columns, measure, &Ids::new(), draft)?;
    if measure == Measure::Length {
        counts.note_mismatch(rows.len(), draft);
    }
    Ok(())
}

/// A comment with a word for each column may name the amount, though its words for the ends are not understood.
fn take_names_from_comment(table: &Table, start: usize, names: &mut [(usize, String)], draft: &Draft) {
    let is_header = |comment: &Columns| {
        comment.header_rows.end == start
            && comment.row().is_some_and(Row::is_marked)
            && comment.headers.len() == names.len()
            && comment.names_amount(&draft.choices)
    };
    let Some(comment) = Columns::candidates(table).find(is_header) else { return };
    let ends = names.iter().position(|(_, name)| name == "target").map_or(0, |target| target + 1);
    for ((_, name), header) in names.iter_mut().zip(comment.headers).skip(ends) {
        *name = header.text;
    }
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
        counts_in_words(row)
            || (row.width() < width && (is_title || (row.width() < 3 && row.cells().any(is_amount))))
    };
    let (start, first) = unmarked().take(TITLE_ROWS + 1).find(|&(_, row)| !is_preamble(row))?;
    let below = || unmarked().map(|(_, row)| row).filter(|row| row.line > first.line);
    let is_heading = numbers_columns(first, below(), table.delimiter);
    let is_counts = counts_in_numbers(first, below())
        || (width == 2 && first.get(1).and_then(Cell::whole_number) == Some(below().count()));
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
    let width = first.width();
    if first.cells().len() < 3 || below.clone().next().is_none() {
        false
    } else if !prefix.is_empty()
        || below.clone().all(|row| row.cells().any(|cell| !is_amount(cell) && !is_blank(cell)))
    {
        counts_from(0) || counts_from(1)
    } else {
        let is_large = |row: Row| plain_number(row.text(width - 1)).is_some_and(|amount| amount >= 20.0);
        counts_from(0) && delimiter != Some(b' ') && below.all(is_large)
    }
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
    let are_all_1 =
        |column: usize| rows.len() > 3 && values(column).iter().all(|text| plain_number(text) == Some(1.0));
    let name = |column: usize| match column {
        _ if column == source => "source".to_owned(),
        _ if column == source + 1 => "target".to_owned(),
        _ if Some(column) == amount && measure == Measure::Length && are_all_1(column) => "weight".to_owned(),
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
        .all(|&end| columns.fit(end, &draft.choices) == Some(Fit::Chosen))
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
