//! Matrices that lack names above or beside them: a square or a triangle of numbers at the end of a table.

use super::cells::{Cell, Row, TITLE_ROWS, Table};
use super::list;
use super::matrix::{Matrix, is_blank, means_no_link};
use super::numbers::is_amount;
use super::remarks::is_plain_comment;
use crate::formats::draft::{Connection, Directions, Draft};
use crate::formats::error::{few, quoted};
use crate::formats::units::{Measure, plain_number};
use crate::formats::{FormatError, limits};
use crate::text::count;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// A square, with each row's number before it.
    Numbered,
    Square,
    /// Rows that end at the diagonal, or start there.
    Lower,
    Upper,
}

pub(super) struct BareMatrix<'a> {
    table: &'a Table,
    shape: Shape,
    rows: Vec<Row<'a>>,
    /// The row above it, if that names or numbers its columns.
    header: Option<Row<'a>>,
}

/// Whether the cells count up from 0 or 1.
fn are_numbered<'a>(cells: impl Iterator<Item = Cell<'a>> + Clone) -> bool {
    [0, 1].into_iter().any(|from| cells.clone().zip(from..).all(|(cell, at)| cell.whole_number() == Some(at)))
}

/// The matrix that ends a table. A short list may also be square: symmetry, an empty diagonal or a row a node tells them apart.
pub(super) fn find<'a>(table: &'a Table, measure: Measure, draft: &Draft) -> Option<BareMatrix<'a>> {
    let all: Vec<Row> = table.rows().filter(|&row| !is_plain_comment(row) && !row.is_marked()).collect();
    let width = all.last()?.width();
    let steps = all.iter().rev().zip(1..).take_while(|(row, width)| row.width() == *width).count();
    let shapes =
        [(Shape::Numbered, width - 1), (Shape::Square, width), (Shape::Lower, width), (Shape::Upper, steps)];
    shapes.into_iter().find_map(|(shape, size)| {
        let (above, rows) = all.split_at(all.len().checked_sub(size).filter(|&above| above <= TITLE_ROWS)?);
        let is_header = |row: &Row| {
            let labels = row.cells().skip(usize::from(shape == Shape::Numbered && row.cells().len() > size));
            let is_named = !labels.clone().any(is_amount) && table.delimiter != Some(b' ');
            labels.len() == size && (is_named || are_numbered(labels))
        };
        let header = above.last().copied().filter(is_header);
        let titles = &above[..above.len() - usize::from(header.is_some())];
        let is_data = |row: &Row| row.width() >= size && row.cells().last().is_some_and(is_amount);
        let matrix = BareMatrix { table, shape, rows: rows.to_vec(), header };
        let is_expected = measure == Measure::Volume && draft.sites.nodes.len() == size;
        (!titles.iter().any(is_data) && matrix.is_plausible(is_expected)).then_some(matrix)
    })
}

impl<'a> BareMatrix<'a> {
    fn cell(&self, row: usize, column: usize) -> Option<Cell<'a>> {
        self.rows[row].get(match self.shape {
            Shape::Numbered => column + 1,
            Shape::Square | Shape::Lower => column,
            Shape::Upper => column.checked_sub(row)?,
        })
    }

    /// With 0 for each way of writing nothing.
    fn value(&self, row: usize, column: usize) -> Option<f64> {
        let filled = self.cell(row, column).filter(|&cell| !is_blank(cell) && !means_no_link(cell));
        filled.map_or(Some(0.0), |cell| plain_number(&cell.text.replace(',', ".")))
    }

    fn places(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let size = self.rows.len();
        (0..size).flat_map(move |row| (0..size).map(move |column| (row, column)))
    }

    /// Whether it says the same of both directions, or speaks of just one.
    fn is_undirected(&self) -> bool {
        let pairs =
            || self.places().filter(|(a, b)| b < a).map(|(a, b)| (self.value(a, b), self.value(b, a)));
        pairs().all(|(below, above)| below == above)
            || pairs().all(|(below, _)| below == Some(0.0))
            || pairs().all(|(_, above)| above == Some(0.0))
    }

    /// `is_expected` where it has a row for each node of the network.
    fn is_plausible(&self, is_expected: bool) -> bool {
        let size = self.rows.len();
        let width = |row: usize| match self.shape {
            Shape::Numbered => size + 1,
            Shape::Square => size,
            Shape::Lower => row + 1,
            Shape::Upper => size - row,
        };
        let has_shape = (0..size).all(|row| self.rows[row].width() == width(row))
            && (self.shape != Shape::Numbered || are_numbered(self.rows.iter().map(|row| row.first())));
        if size < 2 || size.saturating_mul(size) > limits::CELLS || !has_shape {
            return false;
        }
        let is_plain = self.shape == Shape::Square && self.header.is_none();
        let has_no_loops = (0..size).all(|node| self.value(node, node) == Some(0.0));
        self.places().all(|(row, column)| self.value(row, column).is_some())
            && match size {
                ..=3 => has_no_loops && (is_expected || self.is_undirected()) && (is_plain || size == 3),
                _ if !is_plain => has_no_loops,
                4 => has_no_loops || self.is_undirected(),
                _ => true,
            }
    }

    /// Its own names or numbers. Without any they count from 1, or are the network's own by number or in their order.
    fn nodes(&self, draft: &Draft) -> Option<Vec<String>> {
        let (size, nodes) = (self.rows.len(), &draft.sites.nodes);
        if let Some(header) = self.header {
            return Some(
                header.cells().skip(header.cells().len() - size).map(|cell| cell.text.into()).collect(),
            );
        } else if self.shape == Shape::Numbered {
            return Some(self.rows.iter().map(|row| row.first().text.into()).collect());
        }
        let numbered =
            |first: usize| (first..first + size).map(|number| number.to_string()).collect::<Vec<_>>();
        if nodes.is_empty() {
            return Some(numbered(1));
        }
        let are_nodes = |names: &Vec<String>| names.iter().all(|name| draft.sites.exactly(name).is_some());
        let in_order =
            || (!draft.nodes_are_implied).then(|| nodes.iter().map(|node| node.name.clone()).collect());
        let by_number = || [0, 1].map(numbered).into_iter().find(are_nodes);
        (nodes.len() == size).then(|| by_number().or_else(in_order)).flatten()
    }

    /// The same matrix with `names` above and beside it.
    fn with_names(&self, names: &[String]) -> Table {
        let mut named = self.table.blank_copy();
        let titles = self.table.rows().take_while(|row| row.line < self.header.unwrap_or(self.rows[0]).line);
        named.captions = titles.map(|row| row.texts().join(" ")).collect();
        (1..).zip(names).for_each(|(column, name)| named.push(0, column, name, false));
        for (row, column) in self.places() {
            let line = self.rows[row].line as u32;
            if column == 0 {
                named.push(line, 0, &names[row], false);
            }
            if let Some(cell) = self.cell(row, column) {
                named.push(line, column as u32 + 1, cell.text, cell.is_number);
            }
        }
        named
    }

    pub fn read(&self, measure: Measure, draft: &mut Draft) -> Result<(), FormatError> {
        let place = self.rows[0].place();
        let names = self.nodes(draft).ok_or_else(|| {
            let (nodes, size) = (count(draft.sites.nodes.len(), "node"), self.rows.len());
            let cause = format!(
                "nothing says which of the {nodes} the {size} rows of this matrix stand for; \
                 add their names above and beside it"
            );
            FormatError::at(place.clone(), cause)
        })?;
        let is_adjacency = measure == Measure::Length
            && self.places().all(|(row, column)| matches!(self.value(row, column), Some(0.0 | 1.0)));
        let held =
            if is_adjacency { "links without lengths".to_owned() } else { format!("{}s", measure.noun()) };
        draft.note(format!(
            "a matrix lacks names; it is read as {held} between the nodes {}",
            few(&names, |name| quoted(name))
        ));
        let named = self.with_names(&names);
        let Some(matrix) = Matrix::of_named(&named) else { return Ok(()) };
        let is_settled =
            measure == Measure::Volume || matrix.holds_lengths() || draft.options.length_unit.is_some();
        if is_adjacency {
            self.read_adjacency(&named, draft)
        } else if is_settled || (self.is_undirected() && self.header.is_none_or(|row| is_amount(row.first())))
        {
            matrix.read_cells(measure, draft)
        } else {
            let advice = "this matrix may hold traffic; pass it with --demands beside a network, \
                 or with --length-unit km if it holds lengths";
            Err(FormatError::at(place, advice))
        }
    }

    fn read_adjacency(&self, named: &Table, draft: &mut Draft) -> Result<(), FormatError> {
        let mut nodes = Vec::new();
        for row in named.rows().skip(1) {
            nodes.push(list::node(&row.place(), row.first(), true, draft)?);
        }
        draft.links.directions = Directions::Directed;
        for (row, column) in self.places().filter(|&(row, column)| self.value(row, column) == Some(1.0)) {
            let (Some(&Some(source)), Some(&Some(target))) = (nodes.get(row), nodes.get(column)) else {
                continue;
            };
            draft
                .connect(Measure::Length, Connection::new(self.rows[row].place(), [source, target], None))?;
        }
        Ok(())
    }
}
