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

/// What a row that sums up others is called.
const SUMS: [&str; 3] = ["total", "subtotal", "sum"];
const SUMMARIES: [&str; 10] =
    ["all", "average", "avg", "count", "max", "maximum", "mean", "median", "min", "minimum"];

/// Whether a row is a comment whatever the nodes are called. So are a footnote, as `Source: survey`, and a rule of dashes.
pub(super) fn is_plain_comment(row: Row) -> bool {
    let (text, is_alone) = (row.first().text, row.cells().len() == 1);
    let is_rule = |cell: Cell| cell.text.len() > 2 && cell.text.chars().all(|mark| "-=:+".contains(mark));
    match row.is_marked() {
        true => {
            is_alone || text.trim_start_matches(COMMENT_MARKS).chars().next().is_none_or(char::is_whitespace)
        }
        false => (is_alone && text.contains(": ")) || row.cells().all(is_rule),
    }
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
    let holds_words =
        || columns.rows_below().take(50).filter_map(|row| row.get(next.column)).any(|cell| !is_amount(cell));
    let is_pushed = || row.width() > columns.width() && (next.column + 1 == columns.width() || holds_words());
    if digits == "000"
        || (digits.len() <= 3
            && (columns.header_of(next.column).is_some_and(Header::is_prose) || is_pushed()))
    {
        refuse_spill(row, next, &format!("seems to be the rest of the number {}", quoted(whole.text)), draft);
    }
}

/// Takes out the rows that sum up others: neither end is a node, and a label or the amount shows a total.
pub(super) fn drop_totals<'a>(
    rows: &mut Vec<Row<'a>>,
    ends: [usize; 2],
    amount: Option<usize>,
    what: &str,
    draft: &mut Draft,
) {
    let ends_of = |row: Row<'a>| ends.into_iter().filter_map(move |end| row.get(end)).map(|cell| cell.text);
    let rows_with = |rows: &mut dyn Iterator<Item = &Row<'a>>| {
        let mut uses: HashMap<&str, usize> = HashMap::new();
        let names = rows.flat_map(|&row| ends_of(row).collect::<HashSet<_>>());
        names.for_each(|name| *uses.entry(name).or_default() += 1);
        uses
    };
    let all_uses = rows_with(&mut rows.iter());
    // `Max` and `All` may also be nodes, but then in several rows.
    let is_label = |cell: Cell| {
        let mut words = cell.text.split([' ', ':', '-', '(']).map(str::to_lowercase);
        let is_rare = all_uses.get(cell.text).is_none_or(|&uses| uses == 1);
        cell.is_total()
            || words.any(|word| SUMS.contains(&&*word) || (is_rare && SUMMARIES.contains(&&*word)))
    };
    let is_labelled = |row: &Row| row.cells().take(ends[0].max(ends[1]) + 1).any(is_label);
    let uses = rows_with(&mut rows.iter().filter(|row| !is_labelled(row)));
    let value = |row: Row| plain_number(split_amount(row.get(amount?)?.text).0);
    let (mut sum, mut totals, last) = (0.0, Vec::new(), rows.last().map(|row| row.line));
    let mut above = 0;
    rows.retain(|&row| {
        let is_labelled = is_labelled(&row);
        let own_use = usize::from(!is_labelled);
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
