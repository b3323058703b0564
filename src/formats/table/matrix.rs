//! Demands, or lengths, as a matrix: a node for each row and for each column.

use std::collections::{BTreeMap, HashSet};

use super::cells::{Cell, Row, TITLE_ROWS, Table};
use super::columns::Columns;
use super::list::node;
use super::numbers::{Numbers, is_amount};
use super::remarks::is_plain_comment;
use crate::formats::FormatError;
use crate::formats::choices::ColumnChoices;
use crate::formats::draft::{Connection, Directions, Draft};
use crate::formats::error::quoted;
use crate::formats::header::Header;
use crate::formats::prose::unit_in_title;
use crate::formats::spelling::loose;
use crate::formats::units::{Measure, Unit, plain_number};
use crate::network::{NodeId, limits};
use crate::text::count;

/// How many rows below a header are looked at to tell a matrix from a list.
const SAMPLE_ROWS: usize = 20;

pub(super) struct Matrix<'a> {
    table: &'a Table,
    /// The header's position among the rows.
    position: usize,
    header: Row<'a>,
    /// The column of the rows' nodes.
    margin: usize,
}

/// The matrix in a table: names above and beside a block of numbers. The names are the same, or those above are `known`.
pub(super) fn find<'a>(
    table: &'a Table,
    choices: &ColumnChoices,
    known: &dyn Fn(&str) -> bool,
) -> Option<Matrix<'a>> {
    // Below a list's header, a row of numbered nodes is data. The header itself may be a matrix's, of nodes A and B.
    let last = Columns::of_ends(table, choices).map_or(TITLE_ROWS, |list| list.header_rows.start);
    table.rows().take(last + 1).enumerate().find_map(|(position, header)| {
        let below = || table.rows().skip(position + 1).take(SAMPLE_ROWS);
        let margin = below().next()?.first().column;
        let labels = || header.cells().filter(|cell| cell.column > margin).take(limits::NODES + 1);
        let body =
            || below().flat_map(|row| row.cells().filter(|cell| cell.column > margin).take(SAMPLE_ROWS));
        // Three numbers in the first row start a list without a header; a list with one has words in its first column.
        let corner_is_data = header.get(margin).is_some_and(|corner| is_amount(corner) || known(corner.text));
        let numbers = body().filter(|&cell| is_amount(cell) || is_blank(cell) || cell.is_error()).count();
        if labels().count() < 2 || corner_is_data || 3 * numbers <= 2 * body().count() {
            return None;
        }
        let names: HashSet<String> = labels().map(|cell| loose(cell.text)).collect();
        let beside: HashSet<String> =
            below().filter_map(|row| row.get(margin)).map(|cell| loose(cell.text)).collect();
        let mirrored = names.intersection(&beside).count();
        let mostly_known = 2 * labels().filter(|cell| known(cell.text)).count() > names.len();
        (mostly_known || (mirrored >= 2 && 2 * mirrored > beside.len())).then_some(Matrix {
            table,
            position,
            header,
            margin,
        })
    })
}

pub(super) fn is_blank(cell: Cell) -> bool {
    let marks = ["x", ".", "inf", "+inf", "infinity", "∞"];
    cell.is_placeholder() || marks.iter().any(|mark| cell.text.eq_ignore_ascii_case(mark))
}

/// Whether a number is one that programs put among lengths for "no link".
pub(super) fn means_no_link(cell: Cell) -> bool {
    let whole = cell.text.trim_end_matches(".0");
    whole == "-1"
        || (whole.len() > 3 && whole.bytes().all(|digit| digit == b'9'))
        || plain_number(whole).is_some_and(|length| length >= 1e9)
}

/// The same for a number that could be a length: the largest, if it is 999 or a power of ten far above all others.
fn filler<'a>(cells: impl Iterator<Item = Cell<'a>> + Clone) -> Option<f64> {
    let lengths = cells.filter(|&cell| !means_no_link(cell)).filter_map(|cell| plain_number(cell.text));
    let largest = lengths.clone().reduce(f64::max)?;
    let next = lengths.filter(|&length| length < largest && length > 0.0).reduce(f64::max)?;
    let is_round = largest >= 1000.0 && largest.log10().fract() == 0.0;
    ((largest == 999.0 && largest > 2.0 * next) || (is_round && largest > 20.0 * next)).then_some(largest)
}

impl<'a> Matrix<'a> {
    /// The matrix of a table whose first row and first column name the nodes.
    pub fn of_named(table: &'a Table) -> Option<Self> {
        Some(Self { table, position: 0, header: table.rows().next()?, margin: 0 })
    }

    /// The corner, the titles above it and the sheet's name: where a matrix can say what it holds.
    fn captions(&self) -> impl Iterator<Item = Header> {
        let titles = self.table.rows().take(self.position).map(|row| row.texts().join(" "));
        let corner = self.header.get(self.margin).map(|cell| cell.text);
        let outside = self.table.captions.iter().map(String::as_str).chain([self.table.name()]);
        corner
            .into_iter()
            .map(str::to_owned)
            .chain(titles)
            .chain(outside.map(str::to_owned))
            .map(|text| Header::new(&text))
    }

    fn unit(&self, measure: Measure) -> Option<Unit> {
        let stated =
            |caption: Header| unit_in_title(&caption.text, measure).or_else(|| caption.spelled_unit(measure));
        self.captions().find_map(stated)
    }

    pub fn holds_lengths(&self) -> bool {
        self.unit(Measure::Length).is_some()
            || self.captions().any(|caption| caption.mentions("distance distances length lengths links"))
    }

    pub fn read(&self, measure: Measure, draft: &mut Draft) -> Result<(), FormatError> {
        if measure == Measure::Length && !self.holds_lengths() && draft.options.length_unit.is_none() {
            let cause = "this is a matrix; pass it with --demands beside a network, or with --length-unit \
                km if it holds lengths";
            return Err(FormatError::at(self.header.place(), cause));
        }
        self.read_cells(measure, draft)
    }

    /// As [`Matrix::read`], where it is settled what the matrix holds.
    pub fn read_cells(&self, measure: Measure, draft: &mut Draft) -> Result<(), FormatError> {
        draft.connections(measure).directions = Directions::Directed;
        let declares_nodes = draft.sites.nodes.is_empty();
        let targets = self.targets(declares_nodes, draft)?;
        let rows = || self.table.rows().skip(self.position + 1).filter(|row| !is_plain_comment(*row));
        let is_upper_triangle = self.is_upper_triangle(rows(), draft);
        let mut no_links = Vec::new();
        let cells = rows().flat_map(Row::cells).filter(|cell| cell.column > self.margin);
        let (filler, mut numbers) = (filler(cells.clone()), Numbers::new(self.table, cells, draft));
        let (unit, mut sources, mut zeros) = (self.unit(measure), HashSet::new(), 0);
        for row in rows() {
            let place = row.place();
            let source = match row.get(self.margin) {
                Some(cell) if is_sum(cell, draft) => continue,
                Some(cell) => node(&place, cell, declares_nodes, draft)?,
                None => draft.fault(&place, || "the row names no node; fill in its first cell".to_owned()),
            };
            let Some(source) = source else { continue };
            if !sources.insert(source) {
                draft
                    .faults
                    .add(&place, || format!("{} has a second row; keep one", quoted(row.first().text)));
            }
            for cell in row.cells().filter(|&cell| cell.column > self.margin && !is_blank(cell)) {
                let shift =
                    if is_upper_triangle { self.header.width().saturating_sub(row.width()) } else { 0 };
                let Some(&target) = targets.get(&(cell.column + shift)) else {
                    draft
                        .faults
                        .add(&place, || format!("the cell {} has no node above it", quoted(cell.text)));
                    continue;
                };
                let Some(target) = target else { continue };
                let is_filler = filler.is_some() && plain_number(cell.text) == filler;
                if measure == Measure::Length && (is_filler || means_no_link(cell)) {
                    no_links.push(cell.text);
                    continue;
                }
                match numbers.amount(&place, cell, measure, unit, draft) {
                    Some(0.0) => zeros += usize::from(source != target),
                    amount => {
                        draft.connect(measure, Connection::new(place.clone(), [source, target], amount))?
                    }
                }
            }
        }
        numbers.finish(draft);
        if let Some(mark) = no_links.first() {
            draft.note(format!(
                "{} such as {} in the matrix read as no link",
                count(no_links.len(), "cell"),
                quoted(mark)
            ));
        }
        if zeros > 0 {
            draft.note(format!("{} of 0 in the matrix dropped", count(zeros, "cell")));
        }
        Ok(())
    }

    /// Whether short rows lack their first cells. Where nothing shows which cells they lack, that is a fault.
    fn is_upper_triangle(&self, rows: impl Iterator<Item = Row<'a>> + Clone, draft: &mut Draft) -> bool {
        let short = rows.clone().find(|row| row.width() < self.header.width());
        let Some(short) = short.filter(|_| self.table.hides_gaps) else { return false };
        let steps = || rows.clone().zip(rows.clone().skip(1)).map(|(row, next)| (row.width(), next.width()));
        let is_upper = steps().all(|(row, next)| row == next + 1);
        if !is_upper && !steps().all(|(row, next)| row + 1 == next) {
            draft.faults.add(&short.place(), || {
                "the row is short, and nothing shows which cells are empty; write 0 in them".to_owned()
            });
        }
        is_upper
    }

    fn holds_remarks(&self, column: usize) -> bool {
        let cells = || {
            self.table.rows().skip(self.position + 1).take(SAMPLE_ROWS).filter_map(move |row| row.get(column))
        };
        !cells().all(is_blank) && !cells().any(is_amount)
    }

    /// The node of each column; `None` for a column of sums or remarks, and for one with a fault.
    fn targets(
        &self,
        declares_nodes: bool,
        draft: &mut Draft,
    ) -> Result<BTreeMap<usize, Option<NodeId>>, FormatError> {
        let (place, mut seen, mut targets) = (self.header.place(), HashSet::new(), BTreeMap::new());
        for cell in self.header.cells().filter(|cell| cell.column > self.margin) {
            let target = if is_sum(cell, draft) {
                None
            } else if draft.sites.loosely(cell.text).is_none() && self.holds_remarks(cell.column) {
                draft.note(format!("the column {} of the matrix not used", quoted(cell.text)));
                None
            } else {
                node(&place, cell, declares_nodes, draft)?
            };
            if target.is_some_and(|target| !seen.insert(target)) {
                draft.faults.add(&place, || format!("{} has a second column; keep one", quoted(cell.text)));
            }
            targets.insert(cell.column, target);
            crate::formats::limits::check(targets.len(), limits::NODES + 1, "columns")?;
        }
        Ok(targets)
    }
}

fn is_sum(cell: Cell, draft: &mut Draft) -> bool {
    let is_sum = cell.is_total() && draft.sites.exactly(cell.text).is_none();
    let note = "the totals of the matrix skipped";
    if is_sum && draft.notes.last().is_none_or(|last| last != note) {
        draft.note(note.to_owned());
    }
    is_sum
}
