//! Links or demands, one a row.

use super::cells::{Cell, Row, TITLE_ROWS, Table};
use super::columns::{Columns, is_remark};
use super::numbers::{Numbers, is_amount};
use crate::formats::FormatError;
use crate::formats::draft::{Connection, Directions, Draft};
use crate::formats::error::{Place, quoted, some_of};
use crate::formats::header::Role;
use crate::formats::units::{Measure, Unit, plain_number};
use crate::network::{NodeId, limits};
use crate::text::count;

/// The columns of a list.
#[derive(Default)]
struct Layout {
    ends: [usize; 2],
    amount: Option<usize>,
    /// The unit in the header of the amounts.
    unit: Option<Unit>,
    units: Option<usize>,
    count: Option<usize>,
    id: Option<usize>,
}

pub(super) fn read(table: &Table, measure: Measure, draft: &mut Draft) -> Result<(), FormatError> {
    let (layout, rows) = match Columns::of_ends(table, &draft.columns) {
        Some(columns) => under_header(columns, measure, draft)?,
        None => without_header(table, measure, draft)?,
    };
    draft.connections(measure).directions = Directions::Unstated;
    let declares_nodes = draft.sites.nodes.is_empty();
    let mut numbers = Numbers::new(table, rows.iter().filter_map(|row| row.get(layout.amount?)), draft);
    let mut repeated = 0;
    for row in rows {
        let place = row.place();
        let mut ends = [None; 2];
        for (at, role) in [Role::Source, Role::Target].into_iter().enumerate() {
            ends[at] = match row.get(layout.ends[at]) {
                Some(cell) => node(&place, cell, declares_nodes, draft)?,
                None => draft
                    .fault(&place, || format!("the {} is empty; fill it in, or remove the row", role.name())),
            };
        }
        let amount = layout.amount_of(row, measure, &mut numbers, draft);
        let ([Some(source), Some(target)], Some(copies)) = (ends, layout.copies_of(row, draft)) else {
            continue;
        };
        let name = layout.id.and_then(|column| row.get(column)).map(|cell| cell.text.to_owned());
        repeated += usize::from(copies != 1);
        for connection in
            std::iter::repeat_n(Connection { place, name, ends: [source, target], amount }, copies)
        {
            draft.connect(measure, connection)?;
        }
    }
    numbers.finish(draft);
    if repeated > 0 {
        draft.note(format!("{} of demands repeated as often as the count says", count(repeated, "row")));
    }
    Ok(())
}

/// The node that a cell names. Where the table `declares_nodes`, a new name makes a new node.
pub(super) fn node(
    place: &Place,
    cell: Cell,
    declares_nodes: bool,
    draft: &mut Draft,
) -> Result<Option<NodeId>, FormatError> {
    if ["#REF!", "#N/A", "#VALUE!", "#NAME?"].contains(&cell.text) {
        return Ok(draft.fault(place, || {
            format!("{} is a spreadsheet's error, not a node; mend the formula", quoted(cell.text))
        }));
    }
    if declares_nodes && draft.sites.loosely(cell.text).is_none() {
        return draft.add_node(place, cell.text);
    }
    Ok(draft.find_typed_node(place, cell.text))
}

fn under_header<'a>(
    mut columns: Columns<'a>,
    measure: Measure,
    draft: &mut Draft,
) -> Result<(Layout, Vec<Row<'a>>), FormatError> {
    let mut take = |role| columns.take(role, draft);
    let (source, target, amount) = (take(Role::Source)?, take(Role::Target)?, take(Role::of(measure))?);
    let mut column = |role| take(role).map(|taken| taken.map(|(column, _)| column));
    let layout = Layout {
        ends: [source, target].map(|end| end.unwrap_or_default().0),
        amount: amount.map(|(column, _)| column),
        units: column(Role::Unit)?,
        count: if measure == Measure::Volume { column(Role::Count)? } else { None },
        id: column(Role::Id)?,
        unit: amount.and_then(|(_, at)| columns.headers[at].unit(measure)),
    };
    if measure == Measure::Length {
        draft.unused_link_columns = columns.unused();
    } else if amount.is_none() {
        let headers = some_of(columns.headers.iter().map(|header| &header.text));
        return Err(columns.refuse(format_args!(
            "none of {headers} holds volumes; call a column `gbps`, or pass --column volume=HEADER"
        )));
    }
    let rows = columns.body(if measure == Measure::Length { "links" } else { "demands" }, draft);
    Ok((layout, rows))
}

/// A table that starts at once with rows of two names and an amount.
fn without_header<'a>(
    table: &'a Table,
    measure: Measure,
    draft: &mut Draft,
) -> Result<(Layout, Vec<Row<'a>>), FormatError> {
    let mut rows = table.rows().filter(|&row| !is_remark(row)).peekable();
    let noun = measure.noun();
    if rows.peek().is_some_and(|row| row.cells().len() == 3 && row.get(2).is_some_and(is_amount)) {
        draft.note(format!("a table has no header; its 3 columns read as source, target and {noun}"));
        let is_narrow = |row: &Row| {
            let narrow = row.cells().all(|cell| cell.column < 3);
            if !narrow {
                draft.faults.add(&row.place(), || {
                    "the row has more than 3 cells; add a header that names the columns".to_owned()
                });
            }
            narrow
        };
        return Ok((
            Layout { ends: [0, 1], amount: Some(2), ..Layout::default() },
            rows.filter(is_narrow).collect(),
        ));
    }
    let widest = table
        .rows()
        .take(TITLE_ROWS + 1)
        .reduce(|best, row| if row.cells().len() > best.cells().len() { row } else { best });
    Err(match widest.filter(|row| row.cells().len() > 1 && table.delimiter != Some(b' ')) {
        Some(row) => FormatError::at(
            row.place(),
            format_args!(
                "found no source and target among {}; \
                 use the header `source,target,{noun}`, or pass --column source=HEADER --column target=HEADER",
                some_of(row.cells().map(|cell| cell.text))
            ),
        ),
        None => FormatError::at(
            table.place(),
            format_args!(
                "this is no format that stg2-lab reads: an instance, SNDlib, GML, GraphML, node-link JSON, \
                 GNPy, or a table with a header such as `source,target,{noun}`"
            ),
        ),
    })
}

impl Layout {
    /// `None` also for a link without a length, which may yet get one from coordinates.
    fn amount_of(&self, row: Row, measure: Measure, numbers: &mut Numbers, draft: &mut Draft) -> Option<f64> {
        let place = row.place();
        let unit = match self.units.and_then(|column| row.get(column)) {
            Some(cell) => Some(measure.unit(cell.text).or_else(|| {
                draft.fault(&place, || {
                    format!("the unit {} is not known; write {}", quoted(cell.text), measure.examples())
                })
            })?),
            None => self.unit,
        };
        match row.get(self.amount?).filter(|cell| !cell.is_placeholder()) {
            Some(cell) => numbers.amount(&place, cell, measure, unit, draft),
            None if measure == Measure::Volume => {
                draft.fault(&place, || "the volume is empty; fill it in, or remove the row".to_owned())
            }
            // With no coordinates to fall back on, a blank is reported together with the other bad rows.
            None if draft.needs_stated_lengths() => draft.fault(&place, || {
                "the length is empty; fill it in (0 is valid), or pass --default-length KM".to_owned()
            }),
            None => None,
        }
    }

    fn copies_of(&self, row: Row, draft: &mut Draft) -> Option<usize> {
        let Some(cell) = self.count.and_then(|column| row.get(column)) else { return Some(1) };
        let whole = plain_number(cell.text)
            .filter(|copies| copies.fract() == 0.0 && (0.0..=limits::DEMANDS as f64).contains(copies));
        whole.map(|copies| copies as usize).or_else(|| {
            draft.fault(&row.place(), || {
                format!("the count {} must be a whole number up to {}", quoted(cell.text), limits::DEMANDS)
            })
        })
    }
}
