//! Finds the header of a list, and which of its columns holds what.

use std::collections::BTreeSet;

use super::cells::{Cell, Row, TITLE_ROWS, Table};
use super::numbers::is_amount;
use crate::formats::draft::Draft;
use crate::formats::error::{quoted, some_of};
use crate::formats::header::{ColumnChoices, Fit, Header, Role};
use crate::formats::units::Measure;
use crate::formats::{FormatError, limits};
use crate::text::count;

/// A row taken as a header, and the columns that have a role so far.
pub(super) struct Columns<'a> {
    table: &'a Table,
    /// The header's position among the rows.
    pub position: usize,
    /// Whether the next row gives the columns' units, and so belongs to the header.
    has_units_row: bool,
    row: Row<'a>,
    pub headers: Vec<Header>,
    columns: Vec<usize>,
    used: Vec<bool>,
}

/// Whether some row is the header of links, demands or nodes.
pub(super) fn has_known_header(table: &Table, choices: &ColumnChoices) -> bool {
    Columns::of_ends(table, choices).is_some()
        || Columns::of_nodes(table, choices).is_some_and(|found| found.headers.len() > 1)
}

impl<'a> Columns<'a> {
    fn candidates(table: &'a Table) -> impl Iterator<Item = Self> {
        table.rows().take(TITLE_ROWS + 1).enumerate().map(move |(position, row)| {
            let cells = || row.cells().take(limits::FIELDS);
            let units = table
                .rows()
                .nth(position + 1)
                .filter(|next| next.cells().len() < row.cells().len() && next.cells().all(is_unit));
            let header = |cell: Cell| match units.and_then(|units| units.get(cell.column)) {
                Some(unit) => Header::new(&format!("{} {}", cell.text, unit.text), cell.column + 1),
                None => Header::new(cell.text, cell.column + 1),
            };
            let headers: Vec<Header> = cells().map(header).collect();
            Self {
                table,
                position,
                has_units_row: units.is_some(),
                row,
                used: vec![false; headers.len()],
                columns: cells().map(|cell| cell.column).collect(),
                headers,
            }
        })
    }

    /// The first row that names a source and a target. `A,B,10` does not, for all its `A` and `B`.
    pub fn of_ends(table: &'a Table, choices: &ColumnChoices) -> Option<Self> {
        Self::candidates(table).find(|row| {
            let fits =
                [Role::Source, Role::Target].map(|role| choices.ranked(role, &row.headers).first().copied());
            let [Some(source), Some(target)] = fits else { return false };
            let chosen = source.0 == Fit::Chosen && target.0 == Fit::Chosen;
            let spelled_out = [source, target].iter().all(|&(_, at)| row.headers[at].text.len() > 1);
            source.1 != target.1 && (chosen || spelled_out || !row.row.cells().any(is_amount))
        })
    }

    /// The first row that names coordinates, or else the first that names a node.
    pub fn of_nodes(table: &'a Table, choices: &ColumnChoices) -> Option<Self> {
        let located = Self::candidates(table).find(|row| row.names_coordinates(choices));
        located.or_else(|| Self::candidates(table).find(|row| row.fit(Role::Node, choices).is_some()))
    }

    pub fn names_coordinates(&self, choices: &ColumnChoices) -> bool {
        [[Role::Longitude, Role::Latitude], [Role::X, Role::Y]]
            .iter()
            .any(|axes| axes.iter().all(|&axis| self.fit(axis, choices).is_some()))
    }

    pub fn fit(&self, role: Role, choices: &ColumnChoices) -> Option<Fit> {
        choices.ranked(role, &self.headers).first().map(|&(fit, _)| fit)
    }

    /// The free column that fits `role` best, with its header's position. Two that fit alike are refused where it matters.
    pub fn take(&mut self, role: Role, draft: &mut Draft) -> Result<Option<(usize, usize)>, FormatError> {
        let mut ranked = draft.columns.ranked(role, &self.headers);
        ranked.retain(|&(_, at)| !self.used[at]);
        let Some(&(fit, at)) = ranked.first() else { return Ok(None) };
        let (name, header) = (role.name(), quoted(&self.headers[at].text));
        let only_names = matches!(role, Role::Id | Role::Node);
        if let Some(&(_, rival)) = ranked.get(1).filter(|&&(other, _)| other == fit && !only_names) {
            let (number, rival) = (self.columns[at] + 1, quoted(&self.headers[rival].text));
            let cause = format!(
                "both {header} and {rival} could be the {name}; \
                 pass --column {name}=HEADER, or {name}=#{number} for column {number}"
            );
            return Err(FormatError::at(self.row.place(), cause));
        }
        if fit > Fit::Usual && matches!(role, Role::Length | Role::Volume) {
            draft
                .note(format!("the column {header} read as the {name}; --column {name}=HEADER changes that"));
        }
        self.used[at] = true;
        Ok(Some((self.columns[at], at)))
    }

    /// The first free column, whatever its name.
    pub fn take_first(&mut self) -> Option<usize> {
        let at = self.used.iter().position(|&used| !used)?;
        self.used[at] = true;
        Some(self.columns[at])
    }

    pub fn unused(&self) -> Vec<String> {
        self.headers
            .iter()
            .zip(&self.used)
            .filter(|(_, used)| !**used)
            .map(|(header, _)| header.text.clone())
            .collect()
    }

    pub fn refuse(&self, cause: impl std::fmt::Display) -> FormatError {
        FormatError::at(self.row.place(), cause)
    }

    /// The rows below the header that hold data, with notes on the rows and columns that are left out.
    pub fn body(&self, what: &str, draft: &mut Draft) -> Vec<Row<'a>> {
        let repeats_header =
            |row: Row| row.cells().map(|cell| cell.text).eq(self.row.cells().map(|cell| cell.text));
        let below = self.table.rows().skip(self.position + 1 + usize::from(self.has_units_row));
        let mut rows: Vec<Row> =
            below.clone().filter(|&row| !is_remark(row) && !repeats_header(row)).collect();
        let skipped = below.count() - rows.len() + self.position;
        if skipped > 0 {
            draft.note(format!(
                "{} of titles, comments or totals skipped in the {what}",
                count(skipped, "row")
            ));
        }
        let mut unused: Vec<String> = self.unused();
        let last = self.columns.last().copied().unwrap_or_default();
        let mut unheaded = BTreeSet::new();
        rows.retain(|row| {
            let strays = row.cells().filter(|cell| self.columns.binary_search(&cell.column).is_err());
            // In `A,B,12,5` the length has lost its fraction.
            let is_spill = |cell: &Cell| {
                self.table.delimiter == Some(b',') && cell.column == last + 1 && is_amount(*cell)
            };
            if let Some(spill) = strays.clone().find(is_spill) {
                draft.faults.add(&row.place(), || {
                    format!(
                        "the cell {} has no header; put quotes around names and numbers that hold a comma",
                        quoted(spill.text)
                    )
                });
                return false;
            }
            unheaded.extend(strays.take(limits::FIELDS).map(|cell| cell.column + 1));
            true
        });
        unused.extend(unheaded.iter().map(|number| format!("#{number}")));
        if !unused.is_empty() {
            draft.note(format!(
                "{} of the {what} not used: {}",
                count(unused.len(), "column"),
                some_of(&unused)
            ));
        }
        rows
    }
}

/// Whether a cell is just a unit, as `km` or `[Mbps]`. A lone capital is more likely a node.
fn is_unit(cell: Cell) -> bool {
    let word = cell.text.trim_matches(['(', ')', '[', ']']);
    (word.len() > 1 || word == "m")
        && [Measure::Length, Measure::Volume].iter().any(|measure| measure.unit(word).is_some())
}

/// Whether a row is a comment or a sum.
pub(super) fn is_remark(row: Row) -> bool {
    let first = row.first();
    let commented = first.text == "#"
        || first.text.starts_with("# ")
        || (first.text.starts_with('#') && row.cells().len() == 1);
    (commented && first.column == 0) || (first.is_total() && row.cells().skip(1).all(is_amount))
}
