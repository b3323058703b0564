//! Links or demands, one a row. The edges of a graph are read as such rows too.

use std::collections::{HashMap, HashSet};

use super::amounts::{Amounts, Combine};
use super::cells::{Cell, Row, Table};
use super::columns::Columns;
use super::details::DetailColumns;
use super::numbers::Numbers;
use super::qualifiers::Repeats;
use super::{qualifiers, remarks};
use crate::formats::details::Details;
use crate::formats::draft::{Connection, Directions, Draft};
use crate::formats::error::{Place, quoted, some_of};
use crate::formats::header::{Fit, Role};
use crate::formats::units::{Measure, plain_number};
use crate::formats::{COMMENT_MARKS, FormatError};
use crate::network::{NodeId, limits};
use crate::text::{count, spreadsheet_cell};

/// The node of each id in a graph. An id counts before a name.
pub(in crate::formats) type Ids<'a> = HashMap<&'a str, NodeId>;

/// The columns of a list.
struct Layout {
    measure: Measure,
    ends: [usize; 2],
    amounts: Amounts,
    units: Option<usize>,
    count: Option<usize>,
    id: Option<usize>,
    status: Option<usize>,
    direction: Option<usize>,
    scenario: Option<usize>,
}

/// Reads a table made by [`Table::of_records`].
pub(in crate::formats) fn read_records(
    table: &Table,
    measure: Measure,
    ids: &Ids,
    draft: &mut Draft,
) -> Result<(), FormatError> {
    read(Columns::of_records(table), measure, ids, draft)
}

pub(super) fn read(
    mut columns: Columns,
    measure: Measure,
    ids: &Ids,
    draft: &mut Draft,
) -> Result<(), FormatError> {
    let mut detail_columns = DetailColumns::take(&mut columns, measure, draft)?;
    let layout = Layout::of(&mut columns, measure, draft)?;
    let (rows, repeats) = layout.rows(&columns, draft);
    let returns = layout.settle_directions(&rows, draft);
    let declares_nodes = draft.sites.nodes.is_empty();
    draft.nodes_are_implied |= declares_nodes;
    let cells =
        rows.iter().flat_map(|row| layout.amounts.columns.iter().filter_map(|&(column, _)| row.get(column)));
    let mut numbers = Numbers::new(columns.table, cells, draft);
    let mut repeated = 0;
    for row in rows {
        let place = row.place();
        let mut ends = [None; 2];
        for (at, role) in [Role::Source, Role::Target].into_iter().enumerate() {
            ends[at] = match row.get(layout.ends[at]) {
                Some(cell) if ids.contains_key(cell.text) => ids.get(cell.text).copied(),
                Some(cell) => node(&place, cell, declares_nodes, draft)?,
                None => draft
                    .fault(&place, || format!("the {} is empty; fill it in, or remove the row", role.name())),
            };
        }
        let amounts = layout.amounts_of(row, columns.table, &mut numbers, draft);
        let mut details = Details::default();
        // A link may be listed again for each duct that it lies in.
        for &row in [row].iter().chain(repeats.get(&row.line).into_iter().flatten()) {
            detail_columns.read(row, columns.width(), &mut details, draft)?;
        }
        let details = details.boxed();
        let ([Some(source), Some(target)], Some(copies)) = (ends, layout.copies_of(row, draft)) else {
            continue;
        };
        let ends = if returns.contains(&row.line) { [target, source] } else { [source, target] };
        let name = layout.id.and_then(|column| row.get(column)).map(|cell| unguarded(cell.text));
        repeated += usize::from(copies != 1);
        for amount in amounts {
            for _ in 0..copies {
                let (place, name, details) = (place.clone(), name.clone(), details.clone());
                draft.connect(measure, Connection { place, name, ends, amount, details })?;
            }
        }
    }
    numbers.finish(draft);
    detail_columns.finish(draft);
    if let Some(header) = layout.count.and_then(|column| columns.header_of(column)).filter(|_| repeated > 0) {
        let (rows, header) = (count(repeated, "row"), quoted(&header.text));
        draft.note(format!(
            "{rows} of demands repeated as often as {header} says; --column count= changes that"
        ));
    }
    Ok(())
}

/// An id without the apostrophe that kept a spreadsheet from running it, or its row from being a comment.
fn unguarded(id: &str) -> String {
    let plain = id.strip_prefix('\'').unwrap_or(id).replace(";'", ";");
    if plain.starts_with(COMMENT_MARKS) || spreadsheet_cell(&plain) == id { plain } else { id.to_owned() }
}

/// The node that a cell names. Where the table `declares_nodes`, a new name makes a new node.
pub(super) fn node(
    place: &Place,
    cell: Cell,
    declares_nodes: bool,
    draft: &mut Draft,
) -> Result<Option<NodeId>, FormatError> {
    if cell.is_error() {
        return Ok(draft.fault(place, || {
            format!("{} is a spreadsheet's error, not a node; mend the formula", quoted(cell.text))
        }));
    }
    if declares_nodes && draft.sites.loosely(cell.text).is_none() {
        return draft.add_node(place, cell.text);
    }
    Ok(draft.find_typed_node(place, cell.text))
}

impl Layout {
    fn of(columns: &mut Columns, measure: Measure, draft: &mut Draft) -> Result<Self, FormatError> {
        let headers = |columns: &Columns| some_of(columns.headers.iter().map(|header| &header.text));
        let (Some(source), Some(target)) =
            (columns.take(Role::Source, draft)?, columns.take(Role::Target, draft)?)
        else {
            return Err(columns.refuse(format_args!(
                "found no source and target among {}; pass --column source=NAME --column target=NAME",
                headers(columns)
            )));
        };
        let amounts = columns.take_amounts(measure, draft)?;
        if measure == Measure::Volume && amounts.columns.is_empty() {
            return Err(columns.refuse(format_args!(
                "none of {} holds volumes; call a column `gbps`, or pass --column volume=HEADER",
                headers(columns)
            )));
        }
        let is_counted = measure == Measure::Volume
            && (!amounts.are_totals || columns.fit(Role::Count, &draft.choices) == Some(Fit::Chosen));
        let layout = Self {
            measure,
            ends: [source, target],
            units: if amounts.columns.is_empty() { None } else { columns.take_units(measure, draft) },
            amounts,
            count: if is_counted { columns.take(Role::Count, draft)? } else { None },
            id: columns.take(Role::Id, draft)?,
            status: columns.take(Role::Status, draft)?,
            direction: columns.take(Role::Direction, draft)?,
            scenario: columns.take(Role::Scenario, draft)?,
        };
        if measure == Measure::Length {
            draft.unused_link_columns = columns.unused();
        }
        Ok(layout)
    }

    /// The rows that count.
    fn rows<'a>(&self, columns: &Columns<'a>, draft: &mut Draft) -> (Vec<Row<'a>>, Repeats<'a>) {
        let noun = self.measure.entry();
        let (what, amount) = (format!("{noun}s"), self.amounts.columns.first().map(|&(column, _)| column));
        let mut rows = columns.body(&what, draft);
        if !columns.table.holds_records() {
            remarks::drop_totals(&mut rows, self.ends, amount, &what, draft);
        }
        if let Some(amount) = amount {
            rows.iter().for_each(|&row| remarks::check_spill(columns, row, amount, draft));
        }
        if let Some(column) = self.status {
            qualifiers::apply_status(&mut rows, columns, column, self.ends, noun, draft);
        }
        if let Some((column, header)) =
            self.scenario.and_then(|column| Some((column, columns.header_of(column)?)))
        {
            qualifiers::note_scenarios(&rows, self.ends, column, header, draft);
        }
        // A mere name, such as that of a cable, may well be shared, and so may an id in a graph with parallel edges.
        let is_multigraph = draft.connections(self.measure).directions == Directions::Undirected;
        let is_key = |&column: &usize| columns.header_of(column).is_some_and(|header| header.mentions("id"));
        let key = self.id.filter(|column| is_key(column) && !is_multigraph);
        // A link is its id, ends and length. The rows of a demand may also differ by year or the like.
        let facts = key
            .filter(|_| self.measure == Measure::Length)
            .map(|id| [id, self.ends[0], self.ends[1], amount.unwrap_or(id)]);
        let repeats = match key.is_some() || !columns.table.holds_records() {
            true => qualifiers::drop_repeats(&mut rows, self.ends, key, facts, noun, draft),
            false => Repeats::new(),
        };
        (rows, repeats)
    }

    /// Applies what the columns say of directions, and gives the lines whose ends are to be swapped.
    fn settle_directions(&self, rows: &[Row], draft: &mut Draft) -> HashSet<usize> {
        let is_gnpy = self.amounts.combine == Combine::EastAndWest;
        draft.is_gnpy_workbook |= is_gnpy;
        if is_gnpy || self.direction.is_some_and(|column| qualifiers::says_both_ways(rows, column)) {
            draft.connections(self.measure).directions = Directions::Undirected;
        }
        if draft.connections(self.measure).directions == Directions::Undirected {
            return HashSet::new();
        }
        let returns = qualifiers::returns(rows, self.ends, self.direction);
        if !returns.is_empty() {
            draft.note(format!(
                "{} read as the way back of another with the same ends",
                count(returns.len(), "row")
            ));
        }
        returns
    }

    /// An amount for each entry that the row gives. A link may lack one, and yet get it from coordinates.
    fn amounts_of(
        &self,
        row: Row,
        table: &Table,
        numbers: &mut Numbers,
        draft: &mut Draft,
    ) -> Vec<Option<f64>> {
        let (place, measure) = (row.place(), self.measure);
        let stated = self.units.and_then(|column| row.get(column)).filter(|cell| !cell.is_placeholder());
        let own_unit = stated.and_then(|cell| {
            measure.unit(cell.text).or_else(|| {
                draft.fault(&place, || {
                    format!("the unit {} is not known; write {}", quoted(cell.text), measure.examples())
                })
            })
        });
        let filled = self.amounts.columns.iter().filter_map(|&(column, unit)| {
            Some((row.get(column).filter(|cell| !cell.is_placeholder())?, unit))
        });
        let most = if self.amounts.combine == Combine::First { 1 } else { usize::MAX };
        let mut amounts: Vec<Option<f64>> = filled
            .take(most)
            .map(|(cell, unit)| numbers.amount(&place, cell, measure, own_unit.or(unit), draft))
            .collect();
        match self.amounts.combine {
            Combine::Each => amounts.retain(|&amount| amount != Some(0.0)),
            _ if !amounts.is_empty() => amounts = vec![amounts.into_iter().flatten().reduce(f64::max)],
            _ if measure == Measure::Volume => {
                draft.faults.add(&place, || "the volume is empty; fill it in, or remove the row".to_owned())
            }
            // With no coordinates to fall back on, a blank is reported together with the other bad rows.
            _ if draft.needs_stated_lengths()
                && !self.amounts.columns.is_empty()
                && !table.holds_records() =>
            {
                draft.faults.add(&place, || {
                    "the length is empty; fill it in (0 is valid), or pass --default-length KM".to_owned()
                });
            }
            _ => amounts.push(None),
        }
        amounts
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
