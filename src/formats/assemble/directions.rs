//! Which of the demands between two nodes count, where a file lists them in both directions.

use std::collections::BTreeMap;

use crate::formats::FormatError;
use crate::formats::details::Details;
use crate::formats::draft::Connection;
use crate::network::{LightpathId, Metres};

/// What a demand asks for. Only demands that ask for the same can be each other's way back.
type Terms = (Option<u8>, Option<Metres>, Option<Metres>, Option<Vec<LightpathId>>);

fn terms(demand: &Connection) -> Terms {
    let stated = |details: &Details| {
        (details.survive, details.max_length, details.max_working_length, details.working.clone())
    };
    demand.details.as_deref().map(stated).unwrap_or_default()
}

/// Gives the positions of the demands that are dropped: among those of equal terms, the direction with less traffic.
///
/// What one direction leaves empty, it takes from the other. Directions that each have terms which the other lacks are a fault.
pub(super) fn lesser(
    sides: &[Vec<usize>; 2],
    demands: &mut [Connection],
    faults: &mut FormatError,
) -> Vec<usize> {
    if sides[1].is_empty() {
        return Vec::new();
    }
    complete(sides, demands);
    let mut alike: BTreeMap<Terms, [Vec<usize>; 2]> = BTreeMap::new();
    for (side, positions) in sides.iter().enumerate() {
        positions.iter().for_each(|&at| alike.entry(terms(&demands[at])).or_default()[side].push(at));
    }
    let unmatched =
        |side: usize| alike.values().find(|sides| sides[1 - side].is_empty()).map(|sides| sides[side][0]);
    if let Some((there, back)) = unmatched(0).zip(unmatched(1)) {
        let [there, back] = [there, back].map(|at| &demands[at]);
        faults.add(&back.place, || {
            format!(
                "this demand has {}, but its other direction ({}) has {}; make them agree, or pass --opposite-demands keep",
                describe(back),
                there.place.name(),
                describe(there)
            )
        });
    }
    let total = |side: &[usize]| side.iter().filter_map(|&at| demands[at].amount).sum::<f64>();
    alike
        .into_values()
        .flat_map(|[there, back]| if total(&back) > total(&there) { there } else { back })
        .collect()
}

/// Fills the gaps, where all demands of a direction have the same terms.
fn complete(sides: &[Vec<usize>; 2], demands: &mut [Connection]) {
    let is_uniform =
        |side: &Vec<usize>| side.iter().all(|&at| terms(&demands[at]) == terms(&demands[side[0]]));
    let stated = [1, 0].map(|other| demands[sides[other][0]].details.clone());
    if !sides.iter().all(is_uniform) {
        return;
    }
    for (side, other) in sides.iter().zip(stated) {
        let Some(other) = other else { continue };
        for &at in side {
            let details = demands[at].details.get_or_insert_default();
            details.survive = details.survive.or(other.survive);
            details.max_length = details.max_length.or(other.max_length);
            details.max_working_length = details.max_working_length.or(other.max_working_length);
        }
    }
}

fn describe(demand: &Connection) -> String {
    let (survive, any, working, route) = terms(demand);
    let parts = [
        Some(format!("protection class {}", survive.unwrap_or(2))),
        any.map(|limit| format!("a longest route of {limit}")),
        working.map(|limit| format!("a longest working route of {limit}")),
        route.map(|_| "a pinned route".to_owned()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" and ")
}
