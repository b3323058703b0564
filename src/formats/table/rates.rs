//! Mean times to failure and to repair, a row an event.

use std::ops::RangeInclusive;
use std::path::Path;

use super::cells::{Cell, Row, TITLE_ROWS, Table};
use super::numbers::Numbers;
use crate::formats::draft::{Draft, MissingLengths};
use crate::formats::error::{Place, quoted};
use crate::formats::recognise::{self, Content};
use crate::formats::units::split_amount;
use crate::formats::{FormatError, ImportOptions};
use crate::network::EventId;
use crate::text::count;

/// What a mean time may be.
pub const TIMES_IN_HOURS: RangeInclusive<f64> = 1e-6..=1e15;

const ADVICE: &str = "found no header of rates; use `event,mttf_hours,mttr_hours`";
/// Headers of the column of events, the likeliest first.
const EVENT_HEADERS: [&str; 7] = ["event", "eventid", "id", "name", "link", "linkid", "risk"];
/// How the headers of the times start.
const KINDS: [&str; 2] = ["mttf", "mttr"];
/// Each unit of time with its hours.
const UNITS: [(&[&str], f64); 4] = [
    (&["min", "mins", "minute", "minutes"], 1.0 / 60.0),
    (&["h", "hr", "hrs", "hour", "hours"], 1.0),
    (&["d", "day", "days"], 24.0),
    (&["y", "yr", "yrs", "year", "years"], 8760.0),
];

/// What a table says of one event.
#[derive(Clone, Copy, Debug, Default)]
pub struct StatedTimes {
    /// Infinite for `never`.
    pub mttf_hours: Option<f64>,
    pub mttr_hours: Option<f64>,
}

/// Gives the event of a name, or says why there is none.
type Find<'a> = &'a dyn Fn(&str) -> Result<EventId, String>;

/// The times of so many events, and notes on what was assumed or passed over.
pub fn read_rates(
    path: &Path,
    options: &ImportOptions,
    events: usize,
    find: Find,
) -> Result<(Vec<StatedTimes>, Vec<String>), FormatError> {
    let mut draft = Draft::new(options, MissingLengths::Refuse)?;
    let refusal = || FormatError::new(ADVICE).in_file(path);
    let Content::Tables(tables) = recognise::open(path, &mut draft)? else { return Err(refusal()) };
    let mut headers = tables.iter().enumerate().filter_map(|(sheet, table)| Some((sheet, header(table)?)));
    let (sheet, (header, names)) = headers.next().ok_or_else(refusal)?;
    if headers.next().is_some() {
        return Err(FormatError::new("several sheets hold rates; keep one").in_file(path));
    }
    if tables.len() > 1 {
        draft.note(format!("the rates are those of sheet {}", quoted(tables[sheet].name())));
    }
    let times = read_rows(&tables[sheet], (header, names), events, find, &mut draft);
    draft.faults.check().map_err(|error| error.in_file(path))?;
    Ok((times, draft.notes))
}

fn letters(text: &str) -> String {
    text.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect()
}

/// The header, and the column of the events' names.
fn header(table: &Table) -> Option<(Row<'_>, usize)> {
    table.rows().take(TITLE_ROWS).find_map(|row| {
        let names =
            EVENT_HEADERS.iter().find_map(|name| row.cells().find(|cell| letters(cell.text) == *name))?;
        row.cells()
            .any(|cell| KINDS.iter().any(|kind| letters(cell.text).starts_with(kind)))
            .then_some((row, names.column))
    })
}

fn read_rows(
    table: &Table,
    (header, names): (Row, usize),
    events: usize,
    find: Find,
    draft: &mut Draft,
) -> Vec<StatedTimes> {
    // `#12` is an event by its position, and no comment.
    let is_comment = |row: Row| {
        row.is_marked() && row.first().text[1..].parse::<usize>().is_err() && find(row.text(names)).is_err()
    };
    let body: Vec<Row> =
        table.rows().filter(|&row| row.line > header.line && row != header && !is_comment(row)).collect();
    if body.is_empty() {
        draft.faults.add(&header.place(), || "no row follows the header".into());
    }
    let mut columns = KINDS.map(|kind| Times::new(table, header, &body, kind, draft));
    let is_used =
        |column: usize| column == names || columns.iter().flatten().any(|times| times.column == column);
    let unused: Vec<&str> =
        header.cells().filter(|cell| !is_used(cell.column)).map(|cell| cell.text).collect();
    draft.note_unused("column", "rates", &unused);
    let (mut stated, mut places) = (vec![StatedTimes::default(); events], vec![None::<Place>; events]);
    for row in body {
        let place = row.place();
        if row.width() > header.width() {
            draft.faults.add(&place, || {
                "the row has more cells than the header; is there a comma in a number?".into()
            });
            continue;
        }
        let [mttf_hours, mttr_hours] = columns.each_mut().map(|times| times.as_mut()?.hours(row, draft));
        match row.get(names).map_or_else(|| Err("the row names no event".into()), |cell| find(cell.text)) {
            Ok(event) => {
                stated[event.index()] = StatedTimes { mttf_hours, mttr_hours };
                if let Some(earlier) = places[event.index()].replace(place.clone()) {
                    let name = quoted(row.text(names));
                    draft
                        .faults
                        .add(&place, || format!("{name} has a row already, at {}; keep one", earlier.name()));
                }
            }
            Err(cause) => draft.faults.add(&place, || cause),
        }
    }
    columns.into_iter().flatten().for_each(|times| times.finish(draft));
    stated
}

fn hours_in(unit: &str) -> Option<f64> {
    let unit = letters(unit);
    UNITS.iter().find(|(names, _)| names.contains(&unit.trim_start_matches("in"))).map(|&(_, hours)| hours)
}

/// A column of times.
struct Times {
    column: usize,
    /// The hours in the unit that its header names.
    unit: f64,
    takes_never: bool,
    numbers: Numbers,
    /// The cells that say something like `n/a`.
    placeholders: usize,
}

impl Times {
    /// The column whose header starts with `kind`.
    fn new(table: &Table, header: Row, body: &[Row], kind: &str, draft: &mut Draft) -> Option<Self> {
        let mut fitting = header.cells().filter(|cell| letters(cell.text).starts_with(kind));
        let (Cell { column, text, .. }, place) = (fitting.next()?, header.place());
        if let Some(other) = fitting.next() {
            return draft.fault(&place, || {
                format!("both {} and {} are here; keep one", quoted(text), quoted(other.text))
            });
        }
        let cells = || body.iter().filter_map(|row| row.get(column));
        let unit = match &letters(text)[kind.len()..] {
            "" if cells()
                .any(|cell| matches!(split_amount(cell.text), (number, "") if !number.is_empty())) =>
            {
                draft.note(format!("{} names no unit, and was read as hours", quoted(text)));
                1.0
            }
            "" => 1.0,
            unit => hours_in(unit).or_else(|| {
                draft.fault(&place, || {
                    format!("the unit of {} is not minutes, hours, days or years", quoted(text))
                })
            })?,
        };
        Some(Self {
            column,
            unit,
            takes_never: kind == "mttf",
            numbers: Numbers::new(table, cells(), draft),
            placeholders: 0,
        })
    }

    fn finish(self, draft: &mut Draft) {
        if self.placeholders > 0 {
            let (cells, column) = (count(self.placeholders, "cell"), self.column + 1);
            draft.note(format!("column {column} has no time in {cells}, so the flags count there"));
        }
        self.numbers.finish(draft);
    }

    /// The time in `row`, unless its cell is empty. A unit in the cell counts before the header's.
    fn hours(&mut self, row: Row, draft: &mut Draft) -> Option<f64> {
        let cell = row.get(self.column)?;
        if cell.is_placeholder() && !cell.is_error() {
            self.placeholders += 1;
            return None;
        }
        if self.takes_never && ["never", "inf"].contains(&cell.text.to_lowercase().as_str()) {
            return Some(f64::INFINITY);
        }
        let (place, (number, suffix)) = (row.place(), split_amount(cell.text));
        let unit = if suffix.is_empty() { Some(self.unit) } else { hours_in(suffix) };
        let value = self.numbers.plain(&place, cell, number, draft)?;
        let hours = value.zip(unit).map(|(value, unit)| value * unit);
        hours.filter(|hours| TIMES_IN_HOURS.contains(hours)).or_else(|| {
            let (least, most) = TIMES_IN_HOURS.into_inner();
            let never = if self.takes_never { ", or `never`" } else { "" };
            draft.fault(&place, || {
                format!("{} is no time; write {least} to {most:e} hours{never}", quoted(cell.text))
            })
        })
    }
}
