//! Which column of a list holds what, going by its name and by what stands in it.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use super::cells::{Cell, Row, TITLE_ROWS, Table};
use super::{qualifiers, remarks};
use crate::formats::FormatError;
use crate::formats::choices::ColumnChoices;
use crate::formats::draft::Draft;
use crate::formats::error::quoted;
use crate::formats::header::{Fit, Header, Role};
use crate::formats::limits;
use crate::formats::units::{Measure, Unit, plain_number};

/// A header, and the columns that have a role so far.
pub(super) struct Columns<'a> {
    pub table: &'a Table,
    /// The header's positions among the rows. It is empty, just above the data, where the names are made up.
    pub header_rows: Range<usize>,
    pub headers: Vec<Header>,
    columns: Vec<usize>,
    used: Vec<bool>,
}

/// The columns of a list's lengths or volumes.
#[derive(Default)]
pub(super) struct Amounts {
    /// Each with the unit in its header.
    pub columns: Vec<(usize, Option<Unit>)>,
    pub combine: Combine,
    /// Whether they hold the sum of a row's circuits, and not the size of one.
    pub are_totals: bool,
}

/// What several columns of amounts mean.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Combine {
    /// They are names for one thing, and the first that is filled counts.
    #[default]
    First,
    /// They are the two directions, as in GNPy's workbook, and the greater counts.
    EastAndWest,
    /// They count circuits of different sizes, and each gives a demand.
    Each,
}

impl<'a> Columns<'a> {
    pub fn new(table: &'a Table, header_rows: Range<usize>, names: Vec<(usize, String)>) -> Self {
        // Attributes stand in no order that a user could count by.
        let number = |column: usize| if table.holds_records() { 0 } else { column + 1 };
        Self {
            table,
            header_rows,
            used: vec![false; names.len()],
            headers: names.iter().map(|(column, name)| Header::new(name, number(*column))).collect(),
            columns: names.iter().map(|&(column, _)| column).collect(),
        }
    }

    /// The header's first row.
    pub fn row(&self) -> Option<Row<'a>> {
        self.table.rows().nth(self.header_rows.start).filter(|_| !self.header_rows.is_empty())
    }

    pub fn rows_below(&self) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
        self.table.rows().skip(self.header_rows.end)
    }

    /// The cells under the header at position `at`.
    pub fn cells(&self, at: usize) -> impl Iterator<Item = Cell<'a>> + Clone + use<'a> {
        let (column, has_comments) = (self.columns[at], !self.table.holds_records());
        self.rows_below()
            .filter(move |row| !(has_comments && row.is_marked()))
            .filter_map(move |row| row.get(column))
    }

    pub fn fit(&self, role: Role, choices: &ColumnChoices) -> Option<Fit> {
        choices.ranked(role, &self.headers).first().map(|&(fit, _)| fit)
    }

    pub fn column_called(&self, name: &str) -> Option<usize> {
        self.headers
            .iter()
            .position(|header| header.text.eq_ignore_ascii_case(name))
            .map(|at| self.columns[at])
    }

    pub fn header_of(&self, column: usize) -> Option<&Header> {
        self.columns.binary_search(&column).ok().map(|at| &self.headers[at])
    }

    /// The positions of the free columns that fit `role` best, and how well.
    fn best(&self, role: Role, choices: &ColumnChoices) -> Option<(Fit, Vec<usize>)> {
        let mut ranked = choices.ranked(role, &self.headers);
        ranked.retain(|&(_, at)| !self.used[at]);
        let suits = |&&(fit, at): &&(Fit, usize)| fit == Fit::Chosen || self.suits(role, fit, at, &ranked);
        let mut suited = ranked.iter().filter(suits).peekable();
        let best = suited.peek()?.0;
        Some((best, suited.take_while(|(fit, _)| *fit == best).map(|&(_, at)| at).collect()))
    }

    /// Whether the cells bear out what the header suggests.
    fn suits(&self, role: Role, fit: Fit, at: usize, rivals: &[(Fit, usize)]) -> bool {
        let mut cells = self.cells(at);
        let numbers = || self.cells(at).map(|cell| plain_number(cell.text));
        let mut seen = HashSet::new();
        match role {
            Role::Length if fit == Fit::Possible => {
                numbers().nth(1).is_none() || numbers().any(|weight| weight != Some(1.0))
            }
            Role::Length => !rivals
                .iter()
                .take(8)
                .any(|&(other, rival)| other < Fit::Possible && self.is_multiple(at, rival)),
            Role::Volume if fit == Fit::Possible && (at == 0 || rivals.len() > 1) => {
                let mut steps = numbers().zip(numbers().skip(1));
                numbers().nth(2).is_none()
                    || !steps.all(|(number, next)| number.is_some_and(|number| next == Some(number + 1.0)))
            }
            Role::Count if fit > Fit::Usual => {
                numbers().all(|number| number.is_some_and(|number| number.fract() == 0.0))
            }
            Role::Status => cells.any(|cell| qualifiers::status(&self.headers[at], cell).is_some()),
            // NetworkX gives as `id` an edge's number among its parallels, which is no name.
            Role::Id if self.table.holds_records() && fit == Fit::Usual => {
                cells.all(|cell| seen.insert(cell.text) || !cell.is_number)
            }
            Role::Id if self.table.holds_records() => {
                self.headers[at].mentions("name") && cells.all(|cell| seen.insert(cell.text))
            }
            _ => true,
        }
    }

    /// Whether a column is another times whole numbers, as fibre km are cable km times fibres.
    fn is_multiple(&self, at: usize, of: usize) -> bool {
        let unit = |at: usize| self.headers[at].unit(Measure::Length).unwrap_or(Measure::Length.standard());
        let number = |row: Row, at: usize| plain_number(row.get(self.columns[at])?.text);
        let factors = || self.rows_below().filter_map(|row| Some(number(row, at)? / number(row, of)?));
        let is_whole = |factor: f64| (factor - factor.round()).abs() < 1e-3 * factor;
        unit(at) == unit(of)
            && factors().nth(1).is_some()
            && factors().all(is_whole)
            && factors().any(|factor| factor > 1.5)
    }

    /// The free column that fits `role` best. Two that fit alike are refused where it matters.
    pub fn take(&mut self, role: Role, draft: &Draft) -> Result<Option<usize>, FormatError> {
        let Some((_, mut tied)) = self.best(role, &draft.columns) else { return Ok(None) };
        if self.table.holds_records() {
            tied.sort_by_key(|&at| self.headers[at].text != role.name());
        } else if !matches!(role, Role::Id | Role::Node | Role::Status | Role::Direction | Role::Scenario) {
            self.refuse_rivals(role, &tied)?;
        }
        self.used[tied[0]] = true;
        Ok(Some(self.columns[tied[0]]))
    }

    /// The column that gives each row's unit of `measure`. One of other units, as of a link's capacity, is left.
    pub fn take_units(&mut self, measure: Measure, draft: &Draft) -> Option<usize> {
        let other = if measure == Measure::Length { Measure::Volume } else { Measure::Length };
        let holds =
            |at: usize, measure: Measure| self.cells(at).any(|cell| measure.unit(cell.text).is_some());
        let is_foreign = |at: usize| {
            self.headers[at].names_unit_of(other)
                || (!holds(at, measure) && (self.table.holds_records() || holds(at, other)))
        };
        let at = self.best(Role::Unit, &draft.columns)?.1.into_iter().find(|&at| !is_foreign(at))?;
        self.used[at] = true;
        Some(self.columns[at])
    }

    pub fn take_amounts(&mut self, measure: Measure, draft: &mut Draft) -> Result<Amounts, FormatError> {
        let role = Role::of(measure);
        let Some((fit, tied)) = self.best(role, &draft.columns) else { return Ok(Amounts::default()) };
        let headers: Vec<&Header> = tied.iter().map(|&at| &self.headers[at]).collect();
        let sizes: Vec<Unit> = headers.iter().filter_map(|header| header.line_rate(measure)).collect();
        let is_titled = |word| self.titles().iter().any(|title| Header::new(title, 0).mentions(word));
        let combine = match headers[..] {
            [east, west] if east.text == west.text && is_titled("east") && is_titled("west") => {
                Combine::EastAndWest
            }
            [_, _, ..]
                if sizes.len() == tied.len()
                    && (1..sizes.len()).all(|at| !sizes[..at].contains(&sizes[at])) =>
            {
                Combine::Each
            }
            _ if self.table.holds_records() => Combine::First,
            _ => self.refuse_rivals(role, &tied).map(|()| Combine::First)?,
        };
        if fit > Fit::Usual || (tied.len() > 1 && combine == Combine::First) {
            let (name, names) =
                (role.name(), headers.iter().map(|header| quoted(&header.text)).collect::<Vec<_>>());
            let (noun, names) =
                (self.noun(), names.join(if combine == Combine::Each { " and " } else { " or " }));
            draft.note(format!("the {noun} {names} read as the {name}; --column {name}=HEADER changes that"));
        }
        if let Some(header) =
            headers.iter().find(|header| measure == Measure::Volume && header.text.contains("B/S"))
        {
            draft.note(format!("{} read as bits a second; for bytes, write `B/s`", quoted(&header.text)));
        }
        let titled =
            self.titles().into_iter().rev().find_map(|title| Some((measure.unit_in_title(&title)?, title)));
        let titled = titled.filter(|_| headers.iter().any(|header| header.unit(measure).is_none())).map(
            |(unit, title)| {
                draft.note(format!("the unit of {}s taken from {}", measure.noun(), quoted(&title)));
                unit
            },
        );
        let columns =
            tied.iter().map(|&at| (self.columns[at], self.headers[at].unit(measure).or(titled))).collect();
        let are_totals = headers[0].is_total();
        tied.iter().for_each(|&at| self.used[at] = true);
        Ok(Amounts { columns, combine, are_totals })
    }

    fn refuse_rivals(&self, role: Role, tied: &[usize]) -> Result<(), FormatError> {
        let [at, rival, ..] = *tied else { return Ok(()) };
        let (name, number) = (role.name(), self.columns[at] + 1);
        let [header, rival] = [at, rival].map(|at| quoted(&self.headers[at].text));
        Err(self.refuse(format_args!(
            "both {header} and {rival} could be the {name}; \
             pass --column {name}=HEADER, or {name}=#{number} for column {number}"
        )))
    }

    /// The comments below the header, the sheet's name, the file's captions and the rows above: the surest come last.
    fn titles(&self) -> Vec<String> {
        let text = |row: Row| row.texts().join(" ");
        let comments =
            self.rows_below().filter(|&row| !self.table.holds_records() && remarks::is_plain_comment(row));
        let outside = [self.table.name().to_owned()].into_iter().chain(self.table.captions.clone());
        comments
            .take(TITLE_ROWS)
            .map(text)
            .chain(outside)
            .chain(self.table.rows().take(self.header_rows.start).map(text))
            .collect()
    }

    /// The first free column, whatever its name.
    pub fn take_first(&mut self) -> Option<usize> {
        let at = self.used.iter().position(|&used| !used)?;
        self.used[at] = true;
        Some(self.columns[at])
    }

    pub fn noun(&self) -> &'static str {
        if self.table.holds_records() { "attribute" } else { "column" }
    }

    pub fn unused(&self) -> Vec<String> {
        let free = self.headers.iter().zip(&self.used).filter(|(_, used)| !**used);
        free.map(|(header, _)| header.text.clone()).collect()
    }

    pub fn refuse(&self, cause: impl std::fmt::Display) -> FormatError {
        FormatError::at(self.row().map_or_else(|| self.table.place(), Row::place), cause)
    }

    /// The rows below the header that hold data, with notes on the rows and columns that are left out.
    pub fn body(&self, what: &str, draft: &mut Draft) -> Vec<Row<'a>> {
        let mut unused = self.unused();
        let rows = if self.table.holds_records() {
            self.rows_below().collect()
        } else {
            let rows = remarks::data_rows(self, what, draft);
            let cells = rows.iter().flat_map(|row| row.cells().take(limits::FIELDS));
            let unheaded: BTreeSet<usize> =
                cells.map(|cell| cell.column).filter(|&column| self.header_of(column).is_none()).collect();
            unused.extend(unheaded.iter().map(|column| format!("#{}", column + 1)));
            rows
        };
        draft.note_unused(self.noun(), what, &unused);
        rows
    }

    /// The number of columns up to the last that has a header.
    pub fn width(&self) -> usize {
        self.columns.last().map_or(0, |last| last + 1)
    }
}
