//! The cuts that hold a risk.
//!
//! Signatures tell whether an event holds a cut, and whether two events hold one that neither has alone. Few do, and only
//! for those is the network walked.

use std::collections::BTreeMap;

use super::Bundle;
use crate::network::{Cuts, EventId, Events, Failure, Instance};

/// Gives `expose` each cut, as the positions of the bundles that it exposes and its two sides.
pub(super) fn find_cuts(
    network: &Instance,
    cuts: &Cuts,
    bundles: &[Bundle],
    mut expose: impl FnMut(&[usize], [Vec<EventId>; 2]),
) {
    let events = Events::of(network);
    // The bundles that must survive the failure, and that it is the first to part.
    let parted_by = |failure: Failure| -> Vec<usize> {
        let (part, size) = (cuts.components_without(events.down(failure)), failure.events().count());
        let is_parted = |&Bundle { terminals: [a, b], survive, .. }: &Bundle| {
            part[a.index()] != part[b.index()]
                && usize::from(survive) >= size
                && cuts.component(a) == cuts.component(b)
        };
        (0..bundles.len()).filter(|&bundle| is_parted(&bundles[bundle])).collect()
    };
    let held: Vec<Option<usize>> =
        events.planned().map(|event| cuts.count_within(events.links(event))).collect();
    let parted_alone: Vec<Vec<usize>> = (events.planned().zip(&held))
        .map(|(event, &held)| if held == Some(0) { Vec::new() } else { parted_by(Failure::Single(event)) })
        .collect();
    let mut both = Vec::new();
    let mut may_cut_anew = |first: EventId, second: EventId| {
        let (ours, theirs) = (events.links(first), events.links(second));
        both.clear();
        both.extend(ours);
        both.extend(theirs.iter().filter(|link| ours.binary_search(link).is_err()));
        let apart = held[first.index()].zip(held[second.index()]).map(|(one, other)| one + other);
        let overlap = both.len() < ours.len() + theirs.len();
        both.len() > ours.len().max(theirs.len())
            && (overlap || apart.is_none() || cuts.count_within(&both) != apart)
    };
    let is_any_paired = bundles.iter().any(|bundle| bundle.survive >= 2);
    for (event, risk) in events.planned().skip(network.links.len()).zip(&network.risks) {
        let mut exposed = parted_alone[event.index()].clone();
        exposed.retain(|&bundle| !bundles[bundle].terminals.iter().any(|node| risk.nodes.contains(node)));
        if !exposed.is_empty() {
            expose(&exposed, [vec![event], Vec::new()]);
        }
        if risk.alone || !is_any_paired {
            continue;
        }
        let mut partners: BTreeMap<Vec<usize>, Vec<EventId>> = BTreeMap::new();
        for other in events.paired().take_while(|&other| other < event) {
            if may_cut_anew(event, other) {
                let mut exposed = parted_by(Failure::Double(event, other));
                exposed.retain(|bundle| {
                    [event, other].iter().all(|one| parted_alone[one.index()].binary_search(bundle).is_err())
                });
                partners.entry(exposed).or_default().push(other);
            }
        }
        for (exposed, with) in partners.into_iter().filter(|(exposed, _)| !exposed.is_empty()) {
            expose(&exposed, [vec![event], with]);
        }
    }
}
