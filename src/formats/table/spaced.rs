//! Tables whose cells are parted by spaces. Where the cells are lined up, an empty one keeps its column.

use std::ops::Range;

use super::cells::Table;

/// The longest line that is looked at for alignment.
const ALIGNED_WIDTH: usize = 1 << 14;

struct Field<'a> {
    text: &'a str,
    /// In characters from the start of the line.
    span: Range<usize>,
}

pub(super) fn parse(text: &str, most_rows: usize) -> Table {
    let lines = || (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()).take(most_rows);
    let starts = column_starts(lines().map(|(_, line)| line).filter(|line| is_padded(line)));
    let mut table = Table::delimited(b' ');
    table.hides_gaps = starts.is_none();
    for (number, line) in lines() {
        let starts = starts.as_ref().filter(|_| is_padded(line));
        for (index, field) in fields(line).enumerate() {
            let column = starts.map_or(index, |starts| column_of(&field, starts));
            table.push(number, column as u32, field.text, false);
        }
    }
    table
}

/// Titles and comments are not, and take no part in the alignment.
fn is_padded(line: &str) -> bool {
    line.trim_end().contains("  ") && !line.starts_with('#') && !line.contains('\t')
}

/// A field runs to the next space, or from quote to quote. A unit in brackets belongs to the word before it.
fn fields(line: &str) -> impl Iterator<Item = Field<'_>> {
    let (mut rest, mut at) = (line, 0);
    std::iter::from_fn(move || {
        let start = rest.trim_start_matches([' ', '\t']);
        at += rest.len() - start.len();
        let word_end = |from: usize| start[from..].find([' ', '\t']).map_or(start.len(), |end| from + end);
        let (text, length) = match start.strip_prefix('"').and_then(|inside| inside.split_once('"')) {
            Some((inside, _)) => (inside, inside.len() + 2),
            None => {
                let mut end = word_end(0);
                if start[end..].starts_with(" (") || start[end..].starts_with(" [") {
                    let unit_end = word_end(end + 1);
                    end = if start[..unit_end].ends_with([')', ']']) { unit_end } else { end };
                }
                (&start[..end], end)
            }
        };
        let span = at..at + start[..length].chars().count();
        (rest, at) = (&start[length..], span.end);
        (length > 0).then_some(Field { text, span })
    })
}

/// Where each column starts, if blanks that run through all the lines part just their fields.
fn column_starts<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> Option<Vec<usize>> {
    let (mut filled, mut most_fields) = (Vec::new(), 0);
    for line in lines.clone() {
        for (index, field) in fields(line).enumerate() {
            filled.resize(filled.len().max(Some(field.span.end).filter(|&end| end < ALIGNED_WIDTH)?), false);
            filled[field.span].fill(true);
            most_fields = most_fields.max(index + 1);
        }
    }
    let starts: Vec<usize> =
        (0..filled.len()).filter(|&at| filled[at] && (at == 0 || !filled[at - 1])).collect();
    let columns = |line| fields(line).map(|field| column_of(&field, &starts)).collect::<Vec<_>>();
    // The header of a matrix may lack its corner, and then no line need be full.
    let lacks_corner = columns(lines.clone().next()?).into_iter().eq(1..starts.len());
    let fits = (starts.len() == most_fields || lacks_corner) && lines.clone().nth(1).is_some();
    (fits && lines.map(columns).all(|columns| columns.is_sorted_by(|a, b| a < b))).then_some(starts)
}

fn column_of(field: &Field, starts: &[usize]) -> usize {
    starts.partition_point(|&start| start <= field.span.start) - 1
}
