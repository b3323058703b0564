//! The rows of a list that are no data: titles, comments and totals, and those that a comma has broken.

use std::collections::{HashMap, HashSet};

use super::cells::{Cell, Row};
use super::columns::Columns;
use super::numbers::is_amount;
use crate::formats::COMMENT_MARKS;
use crate::formats::draft::Draft;
use crate::formats::error::{few, quoted};
use crate::formats::header::Header;
use crate::formats::units::{plain_number, split_amount};
use crate::text::count;

/// Whether a row is a comment whatever the nodes are called.
pub(super) fn is_plain_comment(row: Row) -> bool {
    let text = row.first().text;
    row.is_marked()
        && (row.cells().len() == 1
            || text.trim_start_matches(COMMENT_MARKS).chars().next().is_none_or(char::is_whitespace))
}

/// The rows below the header, less comments, totals and repeats of the header. A note names all that are skipped.
pub(super) fn data_rows<'a>(columns: &Columns<'a>, what: &str, draft: &mut Draft) -> Vec<Row<'a>> {
    let below = columns.rows_below();
    // A `#` may also start a name: that of a node, or the ids `#1`, `#2` and so on.
    let unmarked = below.clone().filter(|row| !is_plain_comment(*row));
    let is_numbered =
        |row: &Row| row.first().text.strip_prefix('#').is_some_and(|rest| rest.parse::<u64>().is_ok());
    let numbers_rows = 2 * unmarked.clone().filter(is_numbered).count() > unmarked.clone().count();
    let names: HashSet<&str> = unmarked
        .flat_map(|row| row.cells().skip(1))
        .map(|cell| cell.text)
        .filter(|text| text.starts_with(COMMENT_MARKS))
        .collect();
    let header = columns.row().map(Row::texts).unwrap_or_default();
    let is_remark = |row: Row| {
        let first = row.first();
        let is_name = || {
            names.contains(first.text)
                || draft.sites.exactly(first.text).is_some()
                || (numbers_rows && is_numbered(&row))
        };
        is_plain_comment(row)
            || (row.is_marked() && !is_name())
            || (first.is_total() && row.cells().skip(1).all(is_amount))
            || row.cells().map(|cell| cell.text).eq(header.iter().copied())
    };
    let (skipped, mut rows): (Vec<Row>, Vec<Row>) = below.partition(|&row| is_remark(row));
    let titles = columns.table.rows().take(columns.header_rows.start);
    note_skipped(&titles.chain(skipped).collect::<Vec<_>>(), "titles, comments or totals", what, draft);
    rows.retain(|&row| {
        // In `A,B,12,5` the length has lost its fraction.
        let spill =
            row.get(columns.width()).filter(|&cell| columns.table.delimiter == Some(b',') && is_amount(cell));
        spill.inspect(|&spill| refuse_spill(row, spill, "has no header", draft)).is_none()
    });
    rows
}

fn note_skipped(rows: &[Row], kind: &str, what: &str, draft: &mut Draft) {
    if !rows.is_empty() {
        let starts = few(rows, |row| format!("{} (line {})", quoted(&row.texts().join(" ")), row.line));
        draft.note(format!("{} of {kind} skipped in the {what}: {starts}", count(rows.len(), "row")));
    }
}

fn refuse_spill(row: Row, spill: Cell, fault: &str, draft: &mut Draft) {
    draft.faults.add(&row.place(), || {
        format!(
            "the cell {} {fault}; put quotes around names and numbers that hold a comma",
            quoted(spill.text)
        )
    });
}

/// Refuses a row in which an unquoted `40,000` has run on from the column `amount` into the next.
pub(super) fn check_spill(columns: &Columns, row: Row, amount: usize, draft: &mut Draft) {
    let (Some(whole), Some(next)) = (row.get(amount), row.get(amount + 1)) else { return };
    let digits = split_amount(next.text).0.split('.').next().unwrap_or_default();
    if columns.table.delimiter != Some(b',')
        || whole.whole_number().is_none_or(|whole| whole > 999)
        || !is_amount(next)
    {
        return;
    }
    let is_prose =
        |header: &Header| header.mentions("comment comments note notes remark remarks description");
    let holds_words =
        || columns.rows_below().take(50).filter_map(|row| row.get(next.column)).any(|cell| !is_amount(cell));
    let is_pushed = || row.width() > columns.width() && (next.column + 1 == columns.width() || holds_words());
    if digits == "000"
        || (digits.len() <= 3 && (columns.header_of(next.column).is_some_and(is_prose) || is_pushed()))
    {
        refuse_spill(row, next, &format!("seems to be the rest of the number {}", quoted(whole.text)), draft);
    }
}

/// Takes out the rows that sum up others: neither end is a node, and a label or the amount shows a total.
pub(super) fn drop_totals(
    rows: &mut Vec<Row>,
    ends: [usize; 2],
    amount: Option<usize>,
    what: &str,
    draft: &mut Draft,
) {
    let is_label = |cell: Cell| {
        let word = cell.text.split([' ', ':', '-', '(']).next().unwrap_or_default();
        cell.is_total() || ["total", "subtotal", "sum"].iter().any(|label| word.eq_ignore_ascii_case(label))
    };
    let mut uses: HashMap<&str, usize> = HashMap::new();
    for row in rows.iter().filter(|row| !is_label(row.first())) {
        ends.iter().filter_map(|&end| row.get(end)).for_each(|cell| *uses.entry(cell.text).or_default() += 1);
    }
    let value = |row: Row| plain_number(split_amount(row.get(amount?)?.text).0);
    let (mut sum, mut totals, last) = (0.0, Vec::new(), rows.last().map(|row| row.line));
    let mut above = 0;
    rows.retain(|&row| {
        let is_labelled = row.cells().take(ends[0].max(ends[1]) + 1).any(is_label);
        let own_use = usize::from(!is_label(row.first()));
        let is_node = |cell: Cell| {
            uses.get(cell.text).is_some_and(|&uses| uses > own_use)
                || draft.sites.exactly(cell.text).is_some()
        };
        let sums_up = above >= 3
            && Some(row.line) == last
            && value(row).is_some_and(|value| (value - sum).abs() < 1e-3 * sum);
        let is_total = (is_labelled || sums_up) && !ends.iter().filter_map(|&end| row.get(end)).any(is_node);
        if is_total {
            totals.push(row);
        } else {
            (sum, above) = (sum + value(row).unwrap_or_default(), above + 1);
        }
        !is_total
    });
    note_skipped(&totals, "totals", what, draft);
}
