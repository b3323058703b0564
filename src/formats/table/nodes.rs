//! Nodes, one a row, with or without coordinates.

use super::cells::{Cell, Row, Table};
use super::columns::Columns;
use super::numbers::coordinate;
use crate::formats::draft::{Draft, Frame};
use crate::formats::error::quoted;
use crate::formats::header::Role;
use crate::formats::{Coordinates, FormatError};
use crate::network::NodeId;

/// Declares the nodes, or where the network has declared its own, gives them coordinates.
pub(super) fn read(table: &Table, draft: &mut Draft) -> Result<(), FormatError> {
    let advice = "found no header of nodes; \
        use `node,lon,lat`, or pass --column node=HEADER --column lon=HEADER --column lat=HEADER";
    let mut columns =
        Columns::of_nodes(table, &draft.choices).ok_or_else(|| FormatError::at(table.place(), advice))?;
    let in_degrees = [Role::Longitude, Role::Latitude].iter().all(|&axis| columns.has(axis, &draft.choices));
    let (frame, [across, up]) = if in_degrees {
        (Frame::Degrees, [Role::Longitude, Role::Latitude])
    } else {
        (Frame::Plane, [Role::X, Role::Y])
    };
    let mut take = |role| columns.take(role, draft);
    let (axes, name, other_name) = (take(across)?.zip(take(up)?), take(Role::Node)?, take(Role::Node)?);
    let name = name.or_else(|| columns.take_first()).ok_or_else(|| columns.refuse(advice))?;
    if axes.is_some() && draft.frame != frame {
        draft.sites.nodes.iter_mut().for_each(|node| node.position = None);
        draft.frame = frame;
    }
    let declares_nodes = draft.sites.nodes.is_empty();
    let kind = columns.column_called("type");
    let mut other_names: Vec<(&str, NodeId)> = Vec::new();
    for row in columns.body("nodes", draft) {
        let place = row.place();
        let other = other_name.and_then(|column| row.get(column)).map(|cell| cell.text);
        let node = match row.get(name) {
            Some(cell) if declares_nodes => draft.add_node(&place, cell.text)?,
            Some(cell) => other
                .and_then(|other| draft.sites.exactly(other))
                .or_else(|| draft.find_typed_node(&place, cell.text)),
            None => draft.fault(&place, || "the node has no name; fill it in, or remove the row".to_owned()),
        };
        let Some(node) = node else { continue };
        let is_inline = |cell: Cell| ["ila", "fused"].iter().any(|kind| cell.text.eq_ignore_ascii_case(kind));
        draft
            .inline_sites
            .extend(kind.and_then(|column| row.get(column)).is_some_and(is_inline).then_some(node));
        other_names.extend(other.map(|other| (other, node)));
        if let Some(position) = axes.and_then(|axes| position(row, axes.into(), in_degrees, draft)) {
            draft.locate(node, position);
        }
    }
    draft.sites.add_other_names(other_names);
    Ok(())
}

fn position(row: Row, axes: [usize; 2], in_degrees: bool, draft: &mut Draft) -> Option<[f64; 2]> {
    let place = row.place();
    let cells = axes.map(|column| row.get(column).filter(|cell| !cell.is_placeholder()));
    let [Some(across), Some(up)] = cells else {
        cells.iter().flatten().next()?;
        return draft
            .fault(&place, || "one of the two coordinates is empty; give both or neither".to_owned());
    };
    let [x, y] = [across, up].map(|cell| {
        coordinate(cell.text).or_else(|| {
            draft.fault(&place, || {
                format!("{} is no coordinate; write it as 50.5 or 50°30'N", quoted(cell.text))
            })
        })
    });
    let (x, y) = (x?, y?);
    if in_degrees
        && (x.abs() > 360.0 || y.abs() > 90.0)
        && draft.options.coordinates != Some(Coordinates::Planar)
    {
        return draft.fault(&place, || {
            format!(
                "longitude {x} and latitude {y} are off the Earth; \
                check for swapped columns, or pass --coordinates planar"
            )
        });
    }
    Some([x, y])
}
