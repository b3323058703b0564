//! Lengths for the links that state none.

use super::geometry::{self, Vector};
use crate::formats::FormatError;
use crate::formats::draft::{Draft, Frame};
use crate::formats::error::{Place, few, quoted, some_of};
use crate::network::NodeId;
use crate::text::count;

/// Rounds of moving each filled-in node to the mean of its neighbours: enough to even out chains of a dozen nodes.
const SMOOTHING_ROUNDS: usize = 200;

/// Supplies what lengths it can: from coordinates, then from `--default-length`, or else from filled-in coordinates.
pub(super) fn supply(draft: &mut Draft) {
    if draft.links.list.iter().all(|link| link.amount.is_some()) {
        return;
    }
    if draft.frame != Frame::ForDrawing {
        if draft.options.default_length.is_none() {
            fill_in_coordinates(draft);
        }
        from_coordinates(draft);
    }
    if let Some(km) = draft.options.default_length {
        let missing: Vec<_> = draft.links.list.iter().filter(|link| link.amount.is_none()).collect();
        if !missing.is_empty() {
            let ends = few(&missing, |link| draft.ends_of(link));
            draft.note(format!("{} without a length given {km} km: {ends}", count(missing.len(), "link")));
        }
        draft.links.list.iter_mut().for_each(|link| link.amount = link.amount.or(Some(km)));
    }
}

fn from_coordinates(draft: &mut Draft) {
    let factor = draft.options.length_factor.unwrap_or(1.0);
    let mut supplied = 0;
    for link in draft.links.list.iter_mut().filter(|link| link.amount.is_none()) {
        if let [Some(a), Some(b)] = link.ends.map(|end| draft.sites.nodes[end.index()].position) {
            link.amount = Some(geometry::distance(a, b) * factor);
            supplied += 1;
        }
    }
    let (how, flags) = match draft.frame {
        Frame::Degrees => ("along great circles", "--length-factor allows for detours"),
        _ => ("as planar, one unit a km", "--length-factor and --coordinates change that"),
    };
    let advice = if draft.options.length_factor.is_some() {
        format!(", times {factor}")
    } else {
        format!("; {flags}")
    };
    if supplied > 0 {
        draft.note(format!("{} worked out from coordinates {how}{advice}", count(supplied, "length")));
    }
}

/// Puts each node without coordinates amid its neighbours, where links lead from it to a node that has some.
fn fill_in_coordinates(draft: &mut Draft) {
    let nodes = &mut draft.sites.nodes;
    let mut neighbours = vec![Vec::new(); nodes.len()];
    for [a, b] in draft.links.list.iter().map(|link| link.ends.map(|end| end.index())) {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    // Parallel links must not pull a node towards one neighbour.
    for around in &mut neighbours {
        around.sort_unstable();
        around.dedup();
    }
    let mut vectors: Vec<Option<Vector>> =
        nodes.iter().map(|node| node.position.map(geometry::vector)).collect();
    let mut order: Vec<usize> = (0..nodes.len()).filter(|&node| vectors[node].is_some()).collect();
    let (given, mut next) = (order.len(), 0);
    while let Some(&node) = order.get(next) {
        for &neighbour in &neighbours[node] {
            if vectors[neighbour].is_none() {
                vectors[neighbour] = vectors[node];
                order.push(neighbour);
            }
        }
        next += 1;
    }
    let filled = &order[given..];
    for &node in filled.iter().cycle().take(filled.len() * SMOOTHING_ROUNDS) {
        let share = 1.0 / neighbours[node].len() as f64;
        let mean = |axis: usize| {
            neighbours[node].iter().filter_map(|&other| Some(vectors[other]?[axis] * share)).sum()
        };
        vectors[node] = Some([0, 1, 2].map(mean));
    }
    for &node in filled {
        nodes[node].position = vectors[node].map(|vector| geometry::position(vector, draft.frame));
    }
    if !filled.is_empty() {
        draft.note(format!(
            "coordinates of {} filled in from their neighbours: {}; --nodes FILE or --default-length KM avoids that",
            count(filled.len(), "node"),
            few(filled, |&node| draft.name_of(NodeId::new(node)))
        ));
    }
}

/// Refuses a draft in which some link still has no length.
pub(super) fn require(draft: &mut Draft) -> Result<(), FormatError> {
    let links = &draft.links.list;
    if links.len() > 1 && links.iter().all(|link| link.amount.is_none()) && draft.frame != Frame::ForDrawing {
        let column = match &draft.unused_link_columns[..] {
            [] => String::new(),
            unused => format!(", or --column length=HEADER if one of {} holds them", some_of(unused)),
        };
        let cause = format!(
            "the {} links have no lengths, and their nodes no coordinates; \
             pass --default-length KM, or --nodes FILE with coordinates{column}",
            links.len()
        );
        return Err(FormatError::at(Place::Whole, cause));
    }
    for link in links.iter().filter(|link| link.amount.is_none()) {
        draft.faults.add(&link.place, || {
            let [a, b] = link.ends.map(|end| quoted(&draft.sites.nodes[end.index()].name));
            let field = if draft.frame == Frame::ForDrawing { "`length_km`" } else { "length" };
            format!("the link from {a} to {b} has no {field}; give it one (0 is valid), or pass --default-length KM")
        });
    }
    draft.faults.check()
}
