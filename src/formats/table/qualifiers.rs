//! Columns that say whether and how a row counts: its status, its direction and its scenario. Also repeated rows.

use std::collections::{HashMap, HashSet};

use super::cells::{Cell, Row};
use super::columns::Columns;
use crate::formats::draft::Draft;
use crate::formats::error::{few, quoted, some_of};
use crate::formats::header::Header;
use crate::text::count;

/// What a cell of any column may call the second direction of a fibre.
const WAYS_BACK: [&str; 16] = [
    "rx",
    "receive",
    "rev",
    "reverse",
    "return",
    "backward",
    "inbound",
    "westbound",
    "z to a",
    "b to a",
    "z-a",
    "z>a",
    "z->a",
    "b-a",
    "b>a",
    "b->a",
];

/// By the line of a row: the later rows of the same entry.
pub(super) type Repeats<'a> = HashMap<usize, Vec<Row<'a>>>;

/// A status other than that of being in service.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Retired,
    /// Planned, down, or unknown to the program.
    Doubtful,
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
    let is_denied = (header.mentions("active enabled service")
        && ["no", "n", "false", "0"].contains(&&*value))
        || (header.mentions("decommissioned retired") && ["yes", "y", "true", "1", "x"].contains(&&*value));
    // Free text is too loose to leave a link out by.
    if header.is_prose() {
        return starts(&retired).then_some(Status::Doubtful);
    }
    let is_live = starts(&[
        "act",
        "current",
        "enabled",
        "exist",
        "in service",
        "in use",
        "lit",
        "live",
        "ok",
        "operat",
        "up",
    ]);
    let is_doubtful = starts(&["plan", "propos", "future", "under construction"])
        || (header.mentions("status") && !is_live && !cell.is_placeholder());
    (is_denied || starts(&retired)).then_some(Status::Retired).or(is_doubtful.then_some(Status::Doubtful))
}

/// A row for a note, by its ends and its place.
fn describe(row: Row, ends: [usize; 2]) -> String {
    let [source, target] = ends.map(|end| quoted(row.text(end)));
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
        (Status::Doubtful, "counted", "remove those that should not be"),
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

/// Says so where rows of several scenarios or years join the same nodes, and so are counted together.
pub(super) fn note_scenarios(
    rows: &[Row],
    ends: [usize; 2],
    column: usize,
    header: &Header,
    draft: &mut Draft,
) {
    let (values, mut firsts) = (distinct(rows, column), HashMap::new());
    if rows.iter().all(|row| {
        *firsts.entry(ends.map(|end| row.text(end))).or_insert(row.text(column)) == row.text(column)
    }) {
        draft.note(format!("the column {} not used: all rows count", quoted(&header.text)));
    } else {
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
pub(super) fn returns<'a>(rows: &[Row<'a>], ends: [usize; 2], direction: Option<usize>) -> HashSet<usize> {
    let pair = |row: &Row<'a>| ends.map(|end| row.text(end));
    let mut first_ways = HashMap::new();
    let mut is_return = |row: &Row<'a>| match direction {
        Some(column) => *first_ways.entry(pair(row)).or_insert(row.text(column)) != row.text(column),
        None => row.cells().filter(|cell| !ends.contains(&cell.column)).any(|cell| {
            let last = cell.text.rsplit([' ', '-', '_', '/', '.']).next().unwrap_or_default();
            WAYS_BACK
                .iter()
                .any(|word| last.eq_ignore_ascii_case(word) || cell.text.eq_ignore_ascii_case(word))
        }),
    };
    let (back, there): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| is_return(row));
    let listed: HashSet<_> = there.into_iter().filter(|_| !back.is_empty()).map(pair).collect();
    let lines: HashSet<usize> =
        back.into_iter().filter(|row| listed.contains(&pair(row))).map(|row| row.line).collect();
    // Where few rows have a way back, `North` and `South` are rather two routes.
    if direction.is_some() && 3 * lines.len() <= rows.len() { HashSet::new() } else { lines }
}

/// A row that repeats another, in the columns of `facts` or else in all, is the same entry if it has an `id`.
/// Any other is kept, with a note. Gives the rows that repeat the `facts`, by the line of the first.
pub(super) fn drop_repeats<'a>(
    rows: &mut Vec<Row<'a>>,
    ends: [usize; 2],
    id: Option<usize>,
    facts: Option<[usize; 4]>,
    noun: &str,
    draft: &mut Draft,
) -> Repeats<'a> {
    let (mut seen_rows, mut firsts, mut repeats) =
        (HashSet::with_capacity(rows.len()), HashMap::new(), Repeats::new());
    let (mut dropped, mut kept) = (Vec::new(), Vec::new());
    rows.retain(|&row| {
        let id = id.and_then(|column| row.get(column)).filter(|cell| !cell.is_placeholder());
        let is_repeat = match facts.filter(|_| id.is_some()) {
            Some(facts) => {
                let first = *firsts.entry(facts.map(|column| row.text(column))).or_insert(row.line);
                (first != row.line).then(|| repeats.entry(first).or_default().push(row)).is_some()
            }
            None => !seen_rows.insert(row),
        };
        let id = id.filter(|_| is_repeat);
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
    repeats
}
