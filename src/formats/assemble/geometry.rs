//! Whether coordinates are degrees or lie on a plane, and distances in either case.

use crate::formats::draft::{Draft, Frame};
use crate::formats::error::{few, quoted};
use crate::formats::{Coordinates, FormatError};
use crate::network::{Node, NodeId, Position};
use crate::text::count;

/// The Earth's mean radius.
const EARTH_KM: f64 = 6371.0;

/// How far longitude 0, latitude 0 must be from every other node to stand for an unknown place.
const FILLER_KM: f64 = 500.0;

/// A position in space, in km on the Earth. Means and distances need no care at the date line there.
pub(super) type Vector = [f64; 3];

pub(super) fn vector(position: Position) -> Vector {
    match position {
        Position::Planar { x, y } => [x, y, 0.0],
        Position::Geographic { longitude, latitude } => {
            let ((east_sine, east_cosine), (sine, cosine)) =
                (longitude.to_radians().sin_cos(), latitude.to_radians().sin_cos());
            [cosine * east_cosine, cosine * east_sine, sine].map(|part| part * EARTH_KM)
        }
    }
}

/// The position that a vector points to, rounded to about a metre where it is on the Earth.
pub(super) fn position([x, y, z]: Vector, frame: Frame) -> Position {
    let degrees = |radians: f64| (radians.to_degrees() * 1e5).round() / 1e5;
    match frame {
        Frame::Degrees => {
            Position::Geographic { longitude: degrees(y.atan2(x)), latitude: degrees(z.atan2(x.hypot(y))) }
        }
        _ => Position::Planar { x, y },
    }
}

/// Along a great circle in km, or along a straight line in the plane's own unit.
pub(in crate::formats) fn distance(a: Position, b: Position) -> f64 {
    let (from, to) = (vector(a), vector(b));
    let chord = (0..3).map(|axis| (from[axis] - to[axis]).powi(2)).sum::<f64>().sqrt();
    match a {
        Position::Planar { .. } => chord,
        Position::Geographic { .. } => 2.0 * EARTH_KM * (chord / (2.0 * EARTH_KM)).min(1.0).asin(),
    }
}

/// Leaves the frame as degrees or a plane, with every position of that kind.
pub(super) fn settle_frame(draft: &mut Draft) -> Result<(), FormatError> {
    let located = draft.sites.nodes.iter().filter(|node| node.position.is_some()).count();
    if draft.frame == Frame::ForDrawing || located == 0 {
        return Ok(());
    }
    let off_the_earth =
        draft.sites.nodes.iter().find(|node| node.position.is_some() && as_degrees(node).is_none());
    let frame = match (draft.options.coordinates, off_the_earth) {
        (Some(Coordinates::Geographic), Some(node)) => {
            return Err(FormatError::new(format_args!(
                "the coordinates of {} are no longitude and latitude; correct them, or pass --coordinates planar",
                quoted(&node.name)
            )));
        }
        (Some(Coordinates::Geographic), None) => Frame::Degrees,
        (Some(Coordinates::Planar), _) | (None, Some(_)) => Frame::Plane,
        (None, None) if draft.frame == Frame::Unstated && look_like_degrees(draft) => Frame::Degrees,
        (None, None) if draft.frame == Frame::Unstated => Frame::Plane,
        (None, None) => draft.frame,
    };
    if frame != draft.frame && draft.options.coordinates.is_none() {
        let kind = if frame == Frame::Degrees { "longitude and latitude" } else { "planar" };
        let reason = match off_the_earth {
            Some(node) => format!(", as those of {} cannot be degrees", quoted(&node.name)),
            None => "; --coordinates changes that".to_owned(),
        };
        draft.note(format!("the coordinates of {} read as {kind}{reason}", count(located, "node")));
    }
    draft.frame = frame;
    if frame == Frame::Degrees {
        draft.sites.nodes.iter_mut().for_each(|node| node.position = as_degrees(node));
    }
    Ok(())
}

/// Programs put 0, 0 for an unknown place. No length is worked out from it.
pub(super) fn note_unknown_places(draft: &mut Draft) {
    let zeros = [Position::Geographic { longitude: 0.0, latitude: 0.0 }, Position::Planar { x: 0.0, y: 0.0 }];
    let located = NodeId::all(draft.sites.nodes.len())
        .filter_map(|node| Some((node, draft.sites.nodes[node.index()].position?)));
    let (fillers, others): (Vec<_>, Vec<_>) = located.partition(|(_, position)| zeros.contains(position));
    let are_fillers = match others.len() {
        _ if fillers.is_empty() || draft.frame == Frame::ForDrawing => false,
        0 => fillers.len() > 1,
        1 => false,
        _ => {
            draft.frame == Frame::Degrees
                && others.iter().all(|&(_, other)| distance(zeros[0], other) > FILLER_KM)
        }
    };
    if !are_fillers {
        return;
    }
    let names = few(&fillers, |&(node, _)| draft.name_of(node));
    draft.note(format!(
        "the coordinates 0, 0 of {} taken for an unknown place: {names}",
        count(fillers.len(), "node")
    ));
    if draft.links.list.iter().any(|link| link.amount.is_none()) {
        fillers.iter().for_each(|(node, _)| draft.sites.nodes[node.index()].position = None);
    }
}

/// Some maps count longitudes on past 180, to keep the Pacific in one piece.
fn as_degrees(node: &Node) -> Option<Position> {
    let Some(Position::Planar { x, y }) = node.position else { return None };
    let longitude = if x.abs() > 180.0 { x - 360.0 * x.signum() } else { x };
    (x.abs() <= 360.0 && y.abs() <= 90.0).then_some(Position::Geographic { longitude, latitude: y })
}

/// Stated lengths tell best. Without any, layouts give themselves away by whole numbers or a unit square.
fn look_like_degrees(draft: &Draft) -> bool {
    let nodes = &draft.sites.nodes;
    let lengths = draft.links.list.iter().filter_map(|link| {
        let [a, b] = link.ends.map(|end| as_degrees(&nodes[end.index()]));
        Some((link.amount?, distance(a?, b?)))
    });
    let (stated, direct) = lengths.fold((0.0, 0.0), |sums, link| (sums.0 + link.0, sums.1 + link.1));
    if stated > 0.0 {
        return (0.5 * direct..=4.0 * direct).contains(&stated);
    }
    let values = || nodes.iter().filter_map(|node| node.position).flat_map(vector);
    values().any(|value| value.abs() > 1.0) && values().any(|value| value.fract() != 0.0)
}
