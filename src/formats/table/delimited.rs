//! Tables as text: cells parted by tabs, semicolons, commas, bars or spaces.

use super::cells::{TITLE_ROWS, Table};
use super::{headers, matrix, spaced};
use crate::formats::choices::ColumnChoices;
use crate::formats::lines::LineCounter;
use crate::formats::{FormatError, limits};

/// In the order of preference. Semicolons come before commas, which may be decimal marks.
const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];
/// How much of a file is tried with each delimiter.
const SAMPLE_BYTES: usize = 1 << 18;

pub(in crate::formats) fn read(text: &str) -> Result<Table, FormatError> {
    let delimiter = stated_delimiter(text).unwrap_or_else(|| likeliest_delimiter(text));
    let breaks = text.bytes().filter(|&byte| [delimiter, b'\t', b'\n'].contains(&byte)).count();
    limits::check(breaks, limits::CELLS, "cells")?;
    Ok(parse(text, delimiter, usize::MAX))
}

/// Excel's first line `sep=;`.
fn stated_delimiter(text: &str) -> Option<u8> {
    let stated = text.trim_start_matches('"').strip_prefix("sep=")?.bytes().next()?;
    DELIMITERS.contains(&stated).then_some(stated)
}

/// The delimiter that gives a known header; failing that, the one that parts the most rows.
fn likeliest_delimiter(text: &str) -> u8 {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    // Rows of numbers, as `1 2` and `40`, may be parted by spaces and tabs alike.
    let rows = || sample.lines().filter(|line| !line.starts_with('#'));
    let is_mixed = |line: &str| line.trim().matches('\t').count() == 1 && line.split_whitespace().count() > 2;
    if rows().any(is_mixed) && rows().flat_map(str::split_whitespace).all(|word| word.parse::<f64>().is_ok())
    {
        return b' ';
    }
    let choices = ColumnChoices::default();
    let score = |delimiter: u8| {
        let table = parse(sample, delimiter, 2 * TITLE_ROWS);
        let rows = || {
            table
                .rows()
                .filter(|row| !row.is_marked() || row.first().text.len() == 1 || row.cells().len() > 1)
        };
        let parted = rows().filter(|row| row.cells().len() > 1).count();
        let has_header = headers::has_known_header(&table, &choices)
            || matrix::find(&table, &choices, &|_| false).is_some();
        // Titles, headers and names have spaces too, so these count only where nothing else parts half of the rows.
        let is_mark = delimiter != b' ' && 2 * parted >= rows().count();
        (is_mark, has_header, parted)
    };
    let best = DELIMITERS
        .into_iter()
        .rev()
        .map(|delimiter| (score(delimiter), delimiter))
        .max_by_key(|(score, _)| *score);
    best.filter(|((.., parted), _)| *parted > 0).map_or(b',', |(_, delimiter)| delimiter)
}

fn parse(text: &str, delimiter: u8, most_rows: usize) -> Table {
    if delimiter == b' ' {
        return spaced::parse(text, most_rows);
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut table, mut record, mut lines) =
        (Table::delimited(delimiter), csv::ByteRecord::new(), LineCounter::new(text));
    let mut rows = 0;
    // Reading from memory with rows of any width cannot fail.
    while rows < most_rows && matches!(reader.read_byte_record(&mut record), Ok(true)) {
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let blank_lines = text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        let line = lines.line_at(start + blank_lines) as u32;
        for (column, field) in (0..).zip(&record) {
            table.push(line, column, unquoted(&String::from_utf8_lossy(field)), false);
        }
        rows += usize::from(record.iter().any(|field| !field.is_empty()));
    }
    table
}

/// A cell without the quotes that CSV leaves on it: those after a space, and those of Excel's `="007"`.
fn unquoted(field: &str) -> &str {
    let opened =
        field.strip_prefix("=\"").or_else(|| field.strip_prefix(' ')?.trim_start().strip_prefix('"'));
    opened.and_then(|rest| rest.trim_end().strip_suffix('"')).unwrap_or(field)
}
