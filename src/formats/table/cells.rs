//! The cells of one table. Only those with content are kept, so a sheet's empty reaches cost nothing.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use crate::formats::error::Place;
use crate::formats::graph::Record;
use crate::formats::limits;
use crate::formats::units::plain_number;

/// How many rows may stand above the header.
pub(super) const TITLE_ROWS: usize = 30;

/// Stands for a formula that no spreadsheet has worked out.
pub(super) const UNCOMPUTED: &str = "#FORMULA!";

#[derive(Default)]
pub(in crate::formats) struct Table {
    sheet: Option<Arc<str>>,
    /// What parts the cells, where the table is a text file.
    pub(super) delimiter: Option<u8>,
    /// Whether spaces part the cells and nothing lines them up, so that an empty cell leaves no trace.
    pub(super) hides_gaps: bool,
    /// What the file says of the table from outside its rows, such as a unit.
    pub(super) captions: Vec<String>,
    /// The place of each row, where the rows are the records of a graph.
    places: Vec<Place>,
    text: String,
    cells: Vec<Stored>,
    /// The line and the cells of each row that has any.
    rows: Vec<(u32, Range<u32>)>,
}

/// The limits on a table keep all its positions within 32 bits.
struct Stored {
    column: u32,
    text: Range<u32>,
    is_number: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Cell<'a> {
    /// Counted from 0.
    pub column: usize,
    /// Trimmed, and not empty.
    pub text: &'a str,
    /// Whether a workbook holds it as a number, so that its text is as programs write numbers.
    pub is_number: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    table: &'a Table,
    pub line: usize,
    cells: &'a [Stored],
}

impl Table {
    pub(super) fn sheet(name: &str) -> Self {
        Self { sheet: Some(limits::clipped(name).into()), ..Self::default() }
    }

    pub(super) fn delimited(delimiter: u8) -> Self {
        Self { delimiter: Some(delimiter), ..Self::default() }
    }

    /// A row for each record, under a header of the attributes' `names`. Of two values with one name, the first counts,
    /// unless the attribute `is_list`: GML writes a list by repeating its name.
    pub(in crate::formats) fn of_records(
        names: &[&str],
        records: &[Record],
        captions: &[String],
        is_list: &[bool],
    ) -> Self {
        let mut table = Self { captions: captions.to_vec(), ..Self::default() };
        table.places =
            records.first().into_iter().chain(records).map(|record| record.place.clone()).collect();
        let columns: HashMap<&str, u32> = names.iter().copied().zip(0..).collect();
        (0..).zip(names).for_each(|(column, name)| table.push(0, column, name, false));
        for (line, record) in (1..).zip(records) {
            let stated = record.attributes.iter().filter(|(_, value)| !value.trim().is_empty());
            let stated = stated.filter(|(_, value)| value != "_networkx_list_start");
            let mut cells: Vec<(u32, Cow<str>)> =
                stated.filter_map(|(name, value)| Some((*columns.get(&**name)?, value.into()))).collect();
            cells.sort_by_key(|&(column, _)| column);
            cells.dedup_by(|(column, text), (kept, list)| {
                if column == kept && is_list[*column as usize] {
                    list.to_mut().extend([";", text]);
                }
                column == kept
            });
            // A record that says nothing still needs a row, to be refused by.
            cells.extend(cells.is_empty().then_some((columns.len() as u32, "-".into())));
            cells
                .iter()
                .for_each(|(column, text)| table.push(line, *column, text, plain_number(text).is_some()));
        }
        table
    }

    /// An empty table that comes from the same place, to be filled with these cells in another layout.
    pub(super) fn blank_copy(&self) -> Self {
        Self { sheet: self.sheet.clone(), delimiter: self.delimiter, ..Self::default() }
    }

    pub(super) fn holds_records(&self) -> bool {
        !self.places.is_empty()
    }

    /// Adds a cell, unless it is blank. Rows come in order, and so do the cells of a row.
    pub(super) fn push(&mut self, line: u32, column: u32, text: &str, is_number: bool) {
        let text = text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
        });
        if text.is_empty() {
            return;
        }
        let (start, index) = (self.text.len() as u32, self.cells.len() as u32);
        self.text.push_str(text);
        self.cells.push(Stored { column, text: start..self.text.len() as u32, is_number });
        match self.rows.last_mut() {
            Some((last, cells)) if *last == line => cells.end += 1,
            _ => self.rows.push((line, index..index + 1)),
        }
    }

    pub(super) fn name(&self) -> &str {
        self.sheet.as_deref().unwrap_or_default()
    }

    /// The place of the table as a whole.
    pub(super) fn place(&self) -> Place {
        self.rows().next().map_or(Place::Whole, Row::place)
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        let cells = |range: &Range<u32>| &self.cells[range.start as usize..range.end as usize];
        self.rows.iter().map(move |(line, range)| Row {
            table: self,
            line: *line as usize,
            cells: cells(range),
        })
    }
}

impl<'a> Row<'a> {
    pub fn place(self) -> Place {
        match (self.table.places.get(self.line), &self.table.sheet) {
            (Some(place), _) => place.clone(),
            (None, Some(sheet)) => Place::Row(sheet.clone(), self.line),
            (None, None) => Place::Line(self.line),
        }
    }

    /// The number of columns up to its last cell.
    pub fn width(self) -> usize {
        self.cells[self.cells.len() - 1].column as usize + 1
    }

    pub fn texts(self) -> Vec<&'a str> {
        self.cells().map(|cell| cell.text).collect()
    }

    /// Whether it starts with the mark of a comment.
    pub fn is_marked(self) -> bool {
        let first = self.first();
        first.column == 0
            && !first.is_error()
            && ["#", "%", "//"].iter().any(|mark| first.text.starts_with(mark))
    }

    /// The cells with content; there is at least one.
    pub fn cells(self) -> impl DoubleEndedIterator<Item = Cell<'a>> + ExactSizeIterator + Clone {
        self.cells.iter().map(move |stored| self.cell(stored))
    }

    pub fn get(self, column: usize) -> Option<Cell<'a>> {
        let at = self.cells.binary_search_by_key(&column, |stored| stored.column as usize).ok()?;
        Some(self.cell(&self.cells[at]))
    }

    /// The text in a column, which may be empty.
    pub fn text(self, column: usize) -> &'a str {
        self.get(column).map_or("", |cell| cell.text)
    }

    pub fn first(self) -> Cell<'a> {
        self.cell(&self.cells[0])
    }

    fn cell(self, stored: &Stored) -> Cell<'a> {
        let text = &self.table.text[stored.text.start as usize..stored.text.end as usize];
        Cell { column: stored.column as usize, text, is_number: stored.is_number }
    }
}

/// Rows are equal if their cells are, wherever they stand.
impl PartialEq for Row<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cells().eq(other.cells())
    }
}

impl Eq for Row<'_> {}

impl Hash for Row<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.cells().for_each(|cell| cell.text.hash(state));
    }
}

impl Cell<'_> {
    /// Whether it is one of the marks that people put for "nothing here".
    pub fn is_placeholder(self) -> bool {
        let marks = ["-", "--", "\u{2013}", "\u{2014}", "n/a", "na", "#n/a", "nan", "null", "none"];
        marks.iter().any(|mark| self.text.eq_ignore_ascii_case(mark))
    }

    /// Whether a formula failed to give it a value.
    pub fn is_error(self) -> bool {
        ["#REF!", "#N/A", "#VALUE!", "#NAME?", "#DIV/0!", UNCOMPUTED].contains(&self.text)
    }

    /// The number 0, 1, 2 and so on that it holds.
    pub fn whole_number(self) -> Option<usize> {
        self.text.parse().ok()
    }

    /// Whether it heads a row or column of sums.
    pub fn is_total(self) -> bool {
        let words = ["total", "totals", "sum", "grand total", "summe", "gesamt"];
        words.iter().any(|word| self.text.trim_end_matches(':').eq_ignore_ascii_case(word))
    }
}
