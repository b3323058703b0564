//! Tables whose header names no ends: edge lists and matrices without one, and lists with both ends in one cell.

use std::collections::HashSet;

use super::cells::{Cell, Row, TITLE_ROWS, Table};
use super::columns::Columns;
use super::list::{self, Ids};
use super::matrix::{Matrix, is_blank, means_no_link};
use super::numbers::is_amount;
use super::remarks::is_plain_comment;
use crate::formats::draft::{Connection, Directions, Draft};
use crate::formats::error::{few, quoted, some_of};
use crate::formats::units::{Measure, plain_number};
use crate::formats::{FormatError, limits};
use crate::text::count;

/// What parts two ends in one cell, the surest first.
const JOINERS: [&str; 15] =
    ["<->", "<>", "->", "↔", "→", " -- ", " - ", "–", "—", " to ", "--", ">", "/", "-", "_"];

pub(super) fn read(table: &Table, measure: Measure, draft: &mut Draft) -> Result<(), FormatError> {
    if let Some(parted) = with_ends_parted(table, draft) {
        let columns = Columns::of_ends(&parted, &draft.columns).ok_or_else(|| unknown(table, measure))?;
        return list::read(columns, measure, &Ids::new(), draft);
    }
    let start = start_of_data(table).ok_or_else(|| unknown(table, measure))?;
    let rows: Vec<Row> = table.rows().skip(start).filter(|&row| !is_plain_comment(row)).collect();
    if is_matrix(&rows, measure, draft) {
        return read_matrix(table, start, &rows, measure, draft);
    }
    let rows: Vec<Row> = rows.into_iter().filter(|row| !row.is_marked() && !row.first().is_total()).collect();
    let names = guess_columns(&rows, measure).ok_or_else(|| unknown(table, measure))?;
    check_counts(table.rows().take(start), &rows, draft)?;
    let columns = Columns::new(table, start..start, names);
    let (names, noun) = (some_of(columns.headers.iter().map(|header| &header.text)), measure.noun());
    draft.note(format!(
        "a table has no header; its columns read as {names}, unless --column {noun}=#N picks another"
    ));
    list::read(columns, measure, &Ids::new(), draft)
}

/// The position of the first row below comments, titles, counts, and column numbers such as `0,1,2` or `V1,V2,V3`.
fn start_of_data(table: &Table) -> Option<usize> {
    let unmarked = || table.rows().enumerate().filter(|(_, row)| !row.is_marked());
    let mut widths: Vec<usize> =
        unmarked().take(2 * TITLE_ROWS).map(|(_, row)| row.width()).filter(|&width| width > 1).collect();
    widths.sort_unstable();
    let width = *widths.get(widths.len() / 2)?;
    let is_preamble = |row: Row| row.width() < width && (row.width() < 3 || !row.cells().any(is_amount));
    let (start, first) = unmarked().take(TITLE_ROWS + 1).find(|&(_, row)| !is_preamble(row))?;
    let below = || unmarked().map(|(_, row)| row).filter(|row| row.line > first.line);
    let is_heading = numbers_columns(first, below(), table.delimiter);
    let is_counts = width == 2 && first.get(1).and_then(Cell::whole_number) == Some(below().count());
    Some(start + usize::from(is_heading || is_counts))
}

/// Whether `first` only numbers the columns. Above numbered nodes, `0,1,2` is a link unless its amount is far below all others.
fn numbers_columns<'a>(
    first: Row,
    mut below: impl Iterator<Item = Row<'a>> + Clone,
    delimiter: Option<u8>,
) -> bool {
    let prefix = first.first().text.trim_end_matches(|c: char| c.is_ascii_digit());
    let counts_from =
        |from: usize| first.cells().zip(from..).all(|(cell, at)| cell.text == format!("{prefix}{at}"));
    let (width, height) = (first.width(), below.clone().count());
    if first.cells().len() < 3 || height == 0 {
        false
    } else if !prefix.is_empty()
        || below.clone().all(|row| row.cells().any(|cell| !is_amount(cell) && !is_blank(cell)))
    {
        counts_from(0) || counts_from(1)
    } else {
        let is_large = |row: Row| plain_number(row.text(width - 1)).is_some_and(|amount| amount >= 20.0);
        counts_from(0) && delimiter != Some(b' ') && ((width > 3 && height == width) || below.all(is_large))
    }
}

/// Simulators start a list with its numbers of nodes and links. Rows that belie them may be cut off, or be nodes.
fn check_counts<'a>(
    above: impl Iterator<Item = Row<'a>>,
    rows: &[Row],
    draft: &mut Draft,
) -> Result<(), FormatError> {
    let counts = above.filter(|row| row.width() <= 2 && !row.is_marked()).flat_map(Row::cells);
    let [nodes, links] = counts.filter_map(Cell::whole_number).collect::<Vec<_>>()[..] else { return Ok(()) };
    let stated = format!(
        "the file counts {} and {} at its start, but {} follow",
        count(nodes, "node"),
        count(links, "link"),
        count(rows.len(), "row")
    );
    if rows.len().checked_sub(nodes) == Some(links) && nodes != links {
        let cause = format!("{stated}; move the rows of nodes to a file for --nodes");
        return Err(FormatError::at(rows[0].place(), cause));
    }
    if ![rows.len(), 2 * rows.len()].contains(&links) && links.saturating_mul(2) != rows.len() {
        draft.note(stated);
    }
    Ok(())
}

/// Names for the columns: perhaps an id, then two ends that share some node, then the first amount that varies.
fn guess_columns(rows: &[Row], measure: Measure) -> Option<Vec<(usize, String)>> {
    let first = *rows.first()?;
    let (left, width) = (first.first().column, first.width().min(limits::FIELDS));
    let values = |column: usize| -> HashSet<&str> {
        rows.iter().filter_map(|row| Some(row.get(column)?.text)).collect()
    };
    let are_ends = |column: usize| !values(column).is_disjoint(&values(column + 1));
    let holds_amount = |column: usize| first.get(column).is_some_and(is_amount);
    let is_plain = width - left.min(width) == 3 && holds_amount(left + 2);
    let has_ids = !is_plain && values(left).len() == rows.len() && are_ends(left + 1);
    let source = left + usize::from(has_ids);
    let amounts = || (source + 2..width).filter(|&column| holds_amount(column));
    let amount = amounts().find(|&column| values(column).len() > 1).or(amounts().next());
    // A header that is not understood must not pass for a link.
    let recurs = |column: usize| {
        let name = first.get(column).map(|cell| cell.text);
        rows[1..]
            .iter()
            .any(|row| [source, source + 1].iter().any(|&end| row.get(end).map(|cell| cell.text) == name))
    };
    let is_data = amount.is_some() || (width == source + 2 && (recurs(source) || recurs(source + 1)));
    let name = |column: usize| match column {
        _ if column == source => "source".to_owned(),
        _ if column == source + 1 => "target".to_owned(),
        _ if Some(column) == amount => measure.noun().to_owned(),
        _ if column < source => "id".to_owned(),
        _ => format!("#{}", column + 1),
    };
    let are_known = is_plain || are_ends(source) || (measure == Measure::Volume && !holds_amount(source + 1));
    (is_data && are_known).then(|| (left..width).map(|column| (column, name(column))).collect())
}

/// A cell of a matrix, with 0 for each way of writing nothing.
fn value(row: Row, column: usize) -> Option<f64> {
    let filled = row.get(column).filter(|&cell| !is_blank(cell) && !means_no_link(cell));
    filled.map_or(Some(0.0), |cell| plain_number(&cell.text.replace(',', ".")))
}

/// Whether it says the same of both directions, or speaks of just one.
fn is_undirected(rows: &[Row]) -> bool {
    let pairs = || (0..rows.len()).flat_map(|a| (0..a).map(move |b| (value(rows[a], b), value(rows[b], a))));
    pairs().all(|(below, above)| below == above)
        || pairs().all(|(below, _)| below == Some(0.0))
        || pairs().all(|(_, above)| above == Some(0.0))
}

/// A square of numbers with nothing on its diagonal. Three rows of three are more often a list.
fn is_matrix(rows: &[Row], measure: Measure, draft: &Draft) -> bool {
    let size = rows.len();
    let is_sound = |(at, row): (usize, &Row)| {
        row.width() == size
            && value(*row, at) == Some(0.0)
            && row.cells().all(|cell| value(*row, cell.column).is_some())
    };
    let is_expected = measure == Measure::Volume && draft.sites.nodes.len() == size;
    size > 1
        && size.saturating_mul(size) <= limits::CELLS
        && rows.iter().enumerate().all(is_sound)
        && (size > 3 || is_expected || is_undirected(rows))
}

/// The nodes of a bare matrix: numbered from 1, or else the network's own by number or in their order.
fn matrix_nodes(size: usize, draft: &Draft) -> Option<Vec<String>> {
    let numbered = |first: usize| (first..first + size).map(|number| number.to_string()).collect::<Vec<_>>();
    let nodes = &draft.sites.nodes;
    if nodes.is_empty() {
        return Some(numbered(1));
    }
    let are_nodes =
        |names: &Vec<String>| names.iter().all(|name| nodes.iter().any(|node| node.name == *name));
    let in_order =
        || (!draft.nodes_are_implied).then(|| nodes.iter().map(|node| node.name.clone()).collect());
    (nodes.len() == size)
        .then(|| [0, 1].map(numbered).into_iter().find(are_nodes).or_else(in_order))
        .flatten()
}

fn read_matrix(
    table: &Table,
    start: usize,
    rows: &[Row],
    measure: Measure,
    draft: &mut Draft,
) -> Result<(), FormatError> {
    let (size, place) = (rows.len(), rows[0].place());
    let names = matrix_nodes(size, draft).ok_or_else(|| {
        let nodes = count(draft.sites.nodes.len(), "node");
        FormatError::at(place.clone(), format_args!("nothing says which of the {nodes} the {size} rows of this matrix stand for; add their names above and beside it"))
    })?;
    let mut named = table.blank_copy();
    named.captions = table.rows().take(start).map(|row| row.texts().join(" ")).collect();
    (1..).zip(&names).for_each(|(column, name)| named.push(0, column, name, false));
    for (row, name) in rows.iter().zip(&names) {
        named.push(row.line as u32, 0, name, false);
        row.cells()
            .for_each(|cell| named.push(row.line as u32, cell.column as u32 + 1, cell.text, cell.is_number));
    }
    let is_adjacency = measure == Measure::Length
        && rows.iter().all(|&row| (0..size).all(|column| matches!(value(row, column), Some(0.0 | 1.0))));
    let held = if is_adjacency { "links without lengths".to_owned() } else { format!("{}s", measure.noun()) };
    draft.note(format!(
        "a matrix has no names; it is read as {held} between the nodes {}",
        few(&names, |name| quoted(name))
    ));
    let Some(matrix) = Matrix::filling(&named) else { return Ok(()) };
    if is_adjacency {
        let mut nodes = Vec::new();
        for row in named.rows().skip(1) {
            nodes.extend(list::node(&place, row.first(), true, draft)?);
        }
        draft.links.directions = Directions::Directed;
        for (&row, &source) in rows.iter().zip(&nodes) {
            for (_, &target) in
                nodes.iter().enumerate().filter(|&(column, _)| value(row, column) == Some(1.0))
            {
                draft.connect(
                    measure,
                    Connection { place: row.place(), name: None, ends: [source, target], amount: None },
                )?;
            }
        }
        Ok(())
    } else if measure == Measure::Length
        && !is_undirected(rows)
        && !matrix.holds_lengths()
        && draft.options.length_unit.is_none()
    {
        Err(FormatError::at(
            place,
            "this matrix differs by direction; pass it with --demands beside a network, or with --length-unit km if it holds lengths",
        ))
    } else {
        matrix.read_cells(measure, draft)
    }
}

/// The table with two more columns, where every cell of one names both ends, as `Mill - Quay`.
fn with_ends_parted(table: &Table, draft: &mut Draft) -> Option<Table> {
    let is_header = |columns: &Columns| {
        columns.names_amount(&draft.columns)
            && columns.row().is_some_and(|row| row.cells().len() > 1 && !row.cells().any(is_amount))
    };
    let columns = Columns::candidates(table).find(is_header)?;
    let header = columns.row()?;
    let parts = |text: &'_ str, joiner: &str| {
        let (source, target) = text.split_once(joiner).filter(|(_, target)| !target.contains(joiner))?;
        Some([source, target].map(|end| end.trim().to_owned())).filter(|ends| !ends.contains(&String::new()))
    };
    let joins = |&(column, joiner): &(usize, &str)| {
        let cells = columns
            .rows_below()
            .filter(|row| !row.is_marked() && !row.first().is_total())
            .filter_map(|row| row.get(column));
        let Some(pairs) = cells.map(|cell| parts(cell.text, joiner)).collect::<Option<Vec<_>>>() else {
            return false;
        };
        // The two sides of an id such as `L-1` have nothing in common.
        let sources: HashSet<&String> = pairs.iter().map(|[source, _]| source).collect();
        pairs.iter().any(|[_, target]| {
            joiner.len() > 1 || sources.contains(target) || draft.sites.exactly(target).is_some()
        })
    };
    let (joined, joiner) = JOINERS
        .iter()
        .flat_map(|&joiner| header.cells().take(limits::FIELDS).map(move |cell| (cell.column, joiner)))
        .find(joins)?;
    let width =
        u32::try_from(table.rows().map(Row::width).max()?).ok().filter(|&width| width < u32::MAX - 1)?;
    let mut parted = table.blank_copy();
    for row in table.rows() {
        let ends = match row.get(joined) {
            _ if row.line == header.line => Some(["source", "target"].map(str::to_owned)),
            cell => cell
                .filter(|_| row.line > header.line && !row.is_marked())
                .and_then(|cell| parts(cell.text, joiner)),
        };
        for cell in row.cells().filter(|cell| cell.column != joined || ends.is_none()) {
            parted.push(row.line as u32, cell.column as u32, cell.text, cell.is_number);
        }
        (width..)
            .zip(ends.iter().flatten())
            .for_each(|(column, end)| parted.push(row.line as u32, column, end, false));
    }
    draft.note(format!(
        "the column {} read as two ends, parted by {}",
        quoted(header.get(joined)?.text),
        quoted(joiner.trim())
    ));
    Some(parted)
}

fn unknown(table: &Table, measure: Measure) -> FormatError {
    let noun = measure.noun();
    let rows = table.rows().take(TITLE_ROWS + 1);
    let widest = rows.reduce(|best, row| if row.cells().len() > best.cells().len() { row } else { best });
    match widest.filter(|row| row.cells().len() > 1 && table.delimiter != Some(b' ')) {
        Some(row) => FormatError::at(
            row.place(),
            format_args!(
                "found no source and target among {}; \
                 use the header `source,target,{noun}`, or pass --column source=HEADER --column target=HEADER",
                some_of(row.texts())
            ),
        ),
        None => FormatError::at(
            table.place(),
            format_args!(
                "this is no format that stg2-lab reads: an instance, SNDlib, GML, GraphML, node-link JSON, GeoJSON, \
                 GNPy, Net2Plan, an edge list, or a table with a header such as `source,target,{noun}`"
            ),
        ),
    }
}
