//! Columns that say whether and how a row counts: its status, its direction and its scenario. Also repeated rows.

use std::collections::{HashMap, HashSet};

use super::cells::{Cell, Row};
use super::columns::Columns;
use crate::formats::draft::Draft;
use crate::formats::error::{few, quoted, some_of};
use crate::formats::header::Header;
use crate::text::count;

/// A status other than that of being in service.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Retired,
    Unbuilt,
}

pub(super) fn status(header: &Header, cell: Cell) -> Option<Status> {
    let value = cell.text.to_lowercase().replace(['_', '-'], " ");
    let starts = |words: &[&str]| words.iter().any(|word| value.starts_with(word));
    let retired = [
        "decom",
        "retired",
        "removed",
        "dismantled",
        "abandoned",
        "cancel",
        "ceased",
        "deleted",
        "disabled",
        "disconnected",
        "disused",
        "inactive",
        "obsolete",
        "terminated",
        "withdrawn",
        "out of service",
        "not in service",
        "not in use",
    ];
    let is_denied = header.mentions("active enabled service") && ["no", "n", "false", "0"].contains(&&*value);
    let is_unbuilt = starts(&["plan", "propos", "future", "under construction", "ordered", "down"]);
    (is_denied || starts(&retired)).then_some(Status::Retired).or(is_unbuilt.then_some(Status::Unbuilt))
}

/// A row for a note, by its ends and its place.
fn describe(row: Row, ends: [usize; 2]) -> String {
    let [source, target] = ends.map(|end| quoted(row.get(end).map_or("", |cell| cell.text)));
    format!("{source} - {target} ({})", row.place().name())
}

/// Leaves out what is retired, and names what is counted though not in service yet.
pub(super) fn apply_status(
    rows: &mut Vec<Row>,
    columns: &Columns,
    column: usize,
    ends: [usize; 2],
    noun: &str,
    draft: &mut Draft,
) {
    let status_of = |row: &Row| status(columns.header_of(column)?, row.get(column)?);
    for (status, fate, advice) in [
        (Status::Retired, "left out", "--column status= keeps them"),
        (Status::Unbuilt, "counted", "remove those that should not be"),
    ] {
        let marked: Vec<Row> = rows.iter().copied().filter(|row| status_of(row) == Some(status)).collect();
        if !marked.is_empty() {
            let values = some_of(distinct(&marked, column));
            let (number, named) = (count(marked.len(), noun), few(&marked, |&row| describe(row, ends)));
            draft.note(format!("{number} with the status {values} {fate}: {named}; {advice}"));
        }
    }
    rows.retain(|row| status_of(row) != Some(Status::Retired));
}

/// The values of a column, in the order met.
fn distinct<'a>(rows: &[Row<'a>], column: usize) -> Vec<&'a str> {
    let mut seen = HashSet::new();
    rows.iter()
        .filter_map(|row| row.get(column))
        .map(|cell| cell.text)
        .filter(|text| seen.insert(*text))
        .collect()
}

/// Says so where rows of several scenarios or years are counted together.
pub(super) fn note_scenarios(rows: &[Row], column: usize, header: &Header, draft: &mut Draft) {
    let values = distinct(rows, column);
    if values.len() > 1 {
        draft.note(format!(
            "the rows of every {} count together: {}; if these exclude each other, keep the rows of one",
            quoted(&header.text),
            some_of(values)
        ));
    }
}

/// Whether the column of directions calls some row bidirectional, so that no row is the return of another.
pub(super) fn says_both_ways(rows: &[Row], column: usize) -> bool {
    distinct(rows, column).iter().any(|value| {
        let value = value.to_lowercase().replace(['-', ' ', '_'], "");
        ["bi", "both", "duplex", "fullduplex", "twoway", "2way", "undirected", "<>"]
            .iter()
            .any(|word| value.starts_with(word))
    })
}

/// The lines of the rows that repeat another row's ends for the way back, as `Z to A` and `Rx` rows do.
pub(super) fn returns(rows: &[Row], ends: [usize; 2], direction: Option<usize>) -> HashSet<usize> {
    let two_ways =
        direction.map(|column| (column, distinct(rows, column))).filter(|(_, values)| values.len() == 2);
    let is_return = |row: &Row| match &two_ways {
        Some((column, values)) => row.get(*column).is_some_and(|cell| cell.text == values[1]),
        None => row.cells().filter(|cell| !ends.contains(&cell.column)).any(|cell| {
            let last = cell.text.rsplit([' ', '-', '_', '/', '.']).next().unwrap_or_default();
            ["rx", "receive", "rev", "reverse", "return", "backward"]
                .iter()
                .any(|word| last.eq_ignore_ascii_case(word))
        }),
    };
    let pair = |row: &Row<'_>| ends.map(|end| row.get(end).map(|cell| cell.text.to_owned()));
    let (back, there): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| is_return(row));
    if back.is_empty() {
        return HashSet::new();
    }
    let listed: HashSet<_> = there.into_iter().map(pair).collect();
    back.into_iter().filter(|row| listed.contains(&pair(row))).map(|row| row.line).collect()
}

/// A row that repeats another in every cell is the same entry if it has an `id`. Any other is kept, with a note.
pub(super) fn drop_repeats(
    rows: &mut Vec<Row>,
    ends: [usize; 2],
    id: Option<usize>,
    noun: &str,
    draft: &mut Draft,
) {
    let mut first_lines = HashMap::with_capacity(rows.len());
    let (mut dropped, mut kept) = (Vec::new(), Vec::new());
    rows.retain(|&row| {
        let cells: Vec<_> = row.cells().map(|cell| (cell.column, cell.text)).collect();
        let is_repeat = *first_lines.entry(cells).or_insert(row.line) != row.line;
        let id = id.and_then(|column| row.get(column)).filter(|cell| is_repeat && !cell.is_placeholder());
        match id {
            Some(id) => dropped.push((id.text, row)),
            None => kept.extend(is_repeat.then_some(row)),
        }
        id.is_none()
    });
    if !dropped.is_empty() {
        let named = few(&dropped, |&(id, row)| format!("{}, {}", quoted(id), describe(row, ends)));
        draft.note(format!(
            "{} listed again with the same id and counted once: {named}",
            count(dropped.len(), noun)
        ));
    }
    if !kept.is_empty() {
        let named = few(&kept, |&row| describe(row, ends));
        draft.note(format!(
            "{} counted though the same as an earlier one: {named}; remove any that is a slip",
            count(kept.len(), noun)
        ));
    }
}
