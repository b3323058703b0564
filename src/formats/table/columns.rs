//! Which column of a list holds what, going by its name and by what stands in it.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use super::cells::{Cell, Row, Table};
use super::{classes, qualifiers, remarks};
use crate::formats::FormatError;
use crate::formats::choices::ColumnChoices;
use crate::formats::draft::Draft;
use crate::formats::error::quoted;
use crate::formats::header::{Fit, Header, Role};
use crate::formats::limits;
use crate::formats::units::{Measure, plain_number};

/// A header, and the columns that have a role so far.
pub(super) struct Columns<'a> {
    pub table: &'a Table,
    /// The header's positions among the rows. It is empty, just above the data, where the names are made up.
    pub header_rows: Range<usize>,
    pub headers: Vec<Header>,
    /// By header: its column, and whether it has a role.
    pub columns: Vec<usize>,
    pub used: Vec<bool>,
}

impl<'a> Columns<'a> {
    pub fn new(table: &'a Table, header_rows: Range<usize>, names: Vec<(usize, String)>) -> Self {
        // Attributes stand in no order that a user could count by.
        let number = |column: usize| if table.holds_records() { 0 } else { column + 1 };
        Self {
            table,
            header_rows,
            used: vec![false; names.len()],
            headers: names.iter().map(|(column, name)| Header::numbered(name, number(*column))).collect(),
            columns: names.iter().map(|&(column, _)| column).collect(),
        }
    }

    /// The attributes of a table made by [`Table::of_records`].
    pub fn of_records(table: &'a Table) -> Self {
        let cells = table.rows().take(1).filter(|row| row.line == 0).flat_map(Row::cells);
        Self::new(table, 0..1, cells.map(|cell| (cell.column, cell.text.to_owned())).collect())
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

    /// Whether any header fits `role`.
    pub fn has(&self, role: Role, choices: &ColumnChoices) -> bool {
        self.fit(role, choices).is_some()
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
    pub fn best(&self, role: Role, choices: &ColumnChoices) -> Option<(Fit, Vec<usize>)> {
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
            // `pop` is a point of presence, or a population.
            Role::Node if rivals.len() > 1 && self.headers[at].text.eq_ignore_ascii_case("pop") => {
                numbers().any(|number| number.is_none())
            }
            Role::Status => cells.any(|cell| qualifiers::status(&self.headers[at], cell).is_some()),
            // A rating, or whether there is a duct, names none.
            Role::Risk => {
                let ratings = ["high", "medium", "low", "yes", "no", "y", "n", "true", "false"];
                let mut stated = cells.filter(|cell| !cell.is_placeholder()).peekable();
                stated.peek().is_none() || !stated.all(|cell| ratings.contains(&&*cell.text.to_lowercase()))
            }
            // A mere class may be one of service, or a priority.
            Role::Survive if fit == Fit::Possible => {
                numbers().any(|number| number.is_none())
                    && cells.all(|cell| classes::parse(cell.text).is_some())
            }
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
        let Some((_, mut tied)) = self.best(role, &draft.choices) else { return Ok(None) };
        if self.table.holds_records() {
            tied.sort_by_key(|&at| self.headers[at].text != role.name());
        } else if !matches!(role, Role::Id | Role::Node | Role::Status | Role::Direction | Role::Scenario) {
            self.refuse_rivals(role, &tied)?;
        }
        Ok(Some(self.use_as(role, tied[0], draft)))
    }

    /// Gives the header at position `at` its role, and returns its column.
    pub fn use_as(&mut self, role: Role, at: usize, draft: &Draft) -> usize {
        draft.choices.confirm(role, &self.headers[at]);
        self.used[at] = true;
        self.columns[at]
    }

    pub fn refuse_rivals(&self, role: Role, tied: &[usize]) -> Result<(), FormatError> {
        let [at, rival, ..] = *tied else { return Ok(()) };
        let (name, number) = (role.name(), self.columns[at] + 1);
        let [header, rival] = [at, rival].map(|at| quoted(&self.headers[at].text));
        Err(self.refuse(format_args!(
            "both {header} and {rival} could be the {name}; \
             pass --column {name}=HEADER, or {name}=#{number} for column {number}"
        )))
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
