//! Finds the header of a list: below titles, behind the mark of a comment, or spread over two rows.

use std::collections::HashSet;

use super::cells::{Cell, Row, TITLE_ROWS, Table};
use super::columns::Columns;
use super::numbers::is_amount;
use crate::formats::COMMENT_MARKS;
use crate::formats::choices::ColumnChoices;
use crate::formats::header::{Fit, Header, Role};
use crate::formats::limits;
use crate::formats::units::Measure;

/// How many rows below a header are looked at to judge it.
const SAMPLE_ROWS: usize = 50;
/// How far above the header a title such as `From, To` and its dates may stand.
const PREAMBLE_ROWS: usize = 5;

/// The name over each column that has one.
type Names = Vec<(usize, String)>;

/// Whether some row is the header of links, demands, nodes or risks.
pub(super) fn has_known_header(table: &Table, choices: &ColumnChoices) -> bool {
    Columns::of_ends(table, choices).is_some()
        || Columns::of_nodes(table, choices).is_some_and(|found| found.headers.len() > 1)
        || Columns::of_risks(table, choices).is_some_and(|found| found.has(Role::Risk, choices))
}

impl<'a> Columns<'a> {
    /// Each row that could be a header.
    pub(super) fn candidates(table: &'a Table) -> impl Iterator<Item = Self> {
        table.rows().take(TITLE_ROWS + 1).enumerate().filter_map(move |(position, row)| {
            let below = table.rows().skip(position + 1).take(SAMPLE_ROWS);
            let mut names: Names =
                row.cells().take(limits::FIELDS).map(|cell| (cell.column, cell.text.to_owned())).collect();
            if row.is_marked() {
                unmark(&mut names, below.clone().filter(|row| !row.is_marked()), table.delimiter)?;
            }
            let lower = below.clone().next().filter(|&lower| continues(&names, lower));
            let names = lower.map_or(names.clone(), |lower| joined(&names, lower));
            Some(Self::new(table, position..position + 1 + usize::from(lower.is_some()), names))
        })
    }

    /// The first row that names a source and a target, unless one just below names an amount as well.
    pub fn of_ends(table: &'a Table, choices: &ColumnChoices) -> Option<Self> {
        let mut found = Self::candidates(table).filter(|row| row.names_ends(choices));
        let first = found.next()?;
        if first.names_amount(choices) {
            return Some(first);
        }
        let last = first.header_rows.start + PREAMBLE_ROWS;
        found
            .take_while(|row| row.header_rows.start <= last)
            .find(|row| row.names_amount(choices))
            .or(Some(first))
    }

    /// The first row that names coordinates, or else the first that names a node.
    pub fn of_nodes(table: &'a Table, choices: &ColumnChoices) -> Option<Self> {
        let located = Self::candidates(table).find(|row| row.names_coordinates(choices));
        located.or_else(|| Self::candidates(table).find(|row| row.has(Role::Node, choices)))
    }

    /// `A,B,10` does not, for all its `A` and `B`; nor does a row of data whose columns the user chose by number.
    fn names_ends(&self, choices: &ColumnChoices) -> bool {
        let fits =
            [Role::Source, Role::Target].map(|role| choices.ranked(role, &self.headers).first().copied());
        let [Some(source), Some(target)] = fits else { return false };
        let ends = [source.1, target.1];
        let is_spelled_out = ends.iter().all(|&at| self.headers[at].text.len() > 1);
        let recurs = || {
            let mut cells = ends.iter().flat_map(|&at| self.cells(at).take(SAMPLE_ROWS));
            cells.any(|cell| ends.iter().any(|&at| self.headers[at].text == cell.text))
        };
        let follows_data = || {
            let mut above = self.table.rows().take(self.header_rows.start);
            above.any(|row| row.width() >= self.width() && row.cells().any(is_amount))
        };
        let has_amounts = self.row().is_some_and(|row| row.cells().any(is_amount));
        let is_chosen = source.0 == Fit::Chosen && target.0 == Fit::Chosen;
        source.1 != target.1
            && (!has_amounts || if is_chosen { !recurs() && !follows_data() } else { is_spelled_out })
    }

    pub(super) fn names_amount(&self, choices: &ColumnChoices) -> bool {
        [Role::Length, Role::Volume].iter().any(|&role| self.has(role, choices))
    }

    pub fn names_coordinates(&self, choices: &ColumnChoices) -> bool {
        [[Role::Longitude, Role::Latitude], [Role::X, Role::Y]]
            .iter()
            .any(|axes| axes.iter().all(|&axis| self.has(axis, choices)))
    }
}

/// Takes the mark of a comment off a header. `None` for words that do not match the columns below them.
fn unmark<'a>(
    names: &mut Names,
    below: impl Iterator<Item = Row<'a>> + Clone,
    delimiter: Option<u8>,
) -> Option<()> {
    let Some(width) = below.clone().map(Row::width).max() else { return Some(()) };
    // NumPy writes a header as it is given, whatever parts the cells below.
    if let [(_, whole)] = &names[..] {
        let words =
            whole.trim_start_matches(COMMENT_MARKS).split([' ', ',', ';']).filter(|word| !word.is_empty());
        *names = words.map(str::to_owned).take(limits::FIELDS).enumerate().collect();
        return (names.len() == width).then_some(());
    }
    let (own_width, is_spaced) = (names.last()?.0 + 1, delimiter == Some(b' '));
    let first = names[0].1.trim_start_matches(COMMENT_MARKS).trim_start().to_owned();
    // A `#` may also head a column that numbers the rows.
    let mut seen = HashSet::new();
    let heads_ids = below.clone().all(|row| seen.insert(row.first().text))
        && (below.clone().all(|row| row.first().whole_number().is_some())
            || !below.clone().any(|row| seen.contains(row.text(1))));
    if first.is_empty() && own_width == width + 1 && (is_spaced || !heads_ids) {
        names.remove(0);
        names.iter_mut().for_each(|(column, _)| *column -= 1);
    } else if is_spaced && (own_width != width || (first.is_empty() && !heads_ids)) {
        return None;
    } else if !first.is_empty() {
        names[0].1 = first;
    }
    Some(())
}

/// Whether `lower` is a second row of the header: units, or the parts of each end, as `Site` and `Port`.
fn continues(names: &Names, lower: Row) -> bool {
    let fits = |text: &str, role| Header::new(text).fit(role).is_some();
    let under = |role| {
        let (column, _) = names.iter().find(|(_, name)| fits(name, role))?;
        Some(lower.get(*column).filter(|cell| !cell.is_placeholder()).map(|cell| cell.text))
    };
    if lower.cells().len() > limits::FIELDS || lower.is_marked() || lower.cells().any(is_amount) {
        return false;
    }
    let gives_units = lower.cells().filter(|&cell| is_unit(cell)).any(|unit| {
        let above = names.iter().find(|(column, _)| *column == unit.column);
        (lower.cells().len() < names.len() && lower.cells().all(is_unit))
            || above.is_some_and(|(_, name)| fits(name, Role::Length) || fits(name, Role::Volume))
    });
    gives_units
        || match (under(Role::Source), under(Role::Target)) {
            (Some(None), Some(None)) => {
                lower.cells().any(|cell| fits(cell.text, Role::Length) || fits(cell.text, Role::Volume))
            }
            (Some(source), Some(target)) => {
                source == target && lower.cells().any(|cell| fits(cell.text, Role::Node))
            }
            _ => false,
        }
}

/// The two rows as one. A merged cell of the upper row also stands over the empty ones to its right.
fn joined(names: &Names, lower: Row) -> Names {
    let mut joined = names.clone();
    let is_units_row = lower.cells().any(is_unit)
        && !lower.cells().any(|cell| Header::new(cell.text).fit(Role::Node).is_some());
    for cell in lower.cells().filter(|&cell| !cell.is_placeholder() && (is_unit(cell) || !is_units_row)) {
        let header = Header::new(cell.text);
        let is_amount = header.fit(Role::Length).or(header.fit(Role::Volume)).is_some();
        let above =
            names.iter().rfind(|(column, _)| *column == cell.column || (*column < cell.column && !is_amount));
        joined.retain(|(column, _)| *column != cell.column);
        joined.push((
            cell.column,
            above.map_or(cell.text.to_owned(), |(_, name)| format!("{name} {}", cell.text)),
        ));
    }
    joined.sort_unstable();
    joined
}

/// Whether a cell is just a unit, as `km` or `[Mbps]`. A lone capital is more likely a node.
fn is_unit(cell: Cell) -> bool {
    let word = cell.text.trim_matches(['(', ')', '[', ']']);
    let word = word.strip_prefix("in ").unwrap_or(word);
    let is_known = [Measure::Length, Measure::Volume].iter().any(|measure| measure.unit(word).is_some());
    ["m", "°", "deg", "degrees"].contains(&word) || (word.len() > 1 && is_known)
}
