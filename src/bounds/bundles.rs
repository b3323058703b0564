//! The links of a cut in bundles, each of which one event takes down.

use std::cmp::Reverse;

use super::traffic::Traffic;
use crate::network::{EventId, Failure, LinkId};

/// In a cut with more links, a risk matters little, and its pairs of events are dear to try.
const MOST_LINKS: usize = 16;

/// For each link of a cut, an event that takes it down. The links with the same event are a *bundle*.
pub(super) struct Bundles(Vec<EventId>);

impl Bundles {
    /// Each link by itself.
    pub fn singly(links: &[LinkId]) -> Self {
        Self(links.iter().copied().map(EventId::of_link).collect())
    }

    /// Few bundles, but more than `failures`, of which any so many can fail in one scenario. `None` if no risk helps.
    pub fn by_risks(traffic: &Traffic, links: &[LinkId], failures: u8) -> Option<Self> {
        let Traffic { instance, events, .. } = traffic;
        if failures == 0 || links.len() > MOST_LINKS || instance.risks.is_empty() {
            return None;
        }
        let mut risks = events.hitting_any(links.iter().copied());
        risks.retain(|&event| instance.risk(event).is_some() && (failures == 1 || events.is_paired(event)));
        let (mut bundles, mut count) = (Self::singly(links), links.len());
        loop {
            let takes = |risk: EventId, position: usize| {
                bundles.0[position] == EventId::of_link(links[position])
                    && events.links(risk).contains(&links[position])
            };
            let taken =
                |&risk: &EventId| (risk, Vec::from_iter((0..links.len()).filter(|&at| takes(risk, at))));
            let sizes = 2..=count.saturating_sub(failures.into());
            let fitting = risks.iter().map(taken).filter(|(_, positions)| sizes.contains(&positions.len()));
            let Some((risk, positions)) = fitting.min_by_key(|(_, positions)| Reverse(positions.len()))
            else {
                return (count < links.len()).then_some(bundles);
            };
            count -= positions.len() - 1;
            positions.into_iter().for_each(|position| bundles.0[position] = risk);
        }
    }

    /// The bundles' events, in order.
    pub fn events(&self) -> Vec<EventId> {
        let mut events = self.0.clone();
        events.sort_unstable();
        events.dedup();
        events
    }

    /// The sums, bundle by bundle and the largest first, of `counts` that are given link by link.
    pub fn totals(&self, counts: &[u64]) -> Vec<u64> {
        let mut counted: Vec<(EventId, u64)> = self.0.iter().copied().zip(counts.iter().copied()).collect();
        counted.sort_unstable();
        let bundles = counted.chunk_by(|a, b| a.0 == b.0);
        let mut totals: Vec<u64> = bundles.map(|bundle| bundle.iter().map(|link| link.1).sum()).collect();
        totals.sort_unstable_by_key(|&total| Reverse(total));
        totals
    }

    /// Enough of the failures of so many bundles to find each pair of nodes that any of them parts.
    pub fn parting(&self, traffic: &Traffic, failures: u8) -> Vec<Failure> {
        let mut suspects = if failures == 0 { Vec::new() } else { self.events() };
        let has_risk = suspects.iter().any(|&event| traffic.instance.risk(event).is_some());
        let alone = suspects.iter().filter(|&&event| traffic.may_add_a_cut(None, event));
        let mut parting: Vec<Failure> = alone.copied().map(Failure::Single).collect();
        suspects.retain(|&event| failures == 2 && (has_risk || traffic.is_on_a_ring(LinkId(event.0))));
        for (position, &first) in suspects.iter().enumerate() {
            let partners =
                suspects[..position].iter().filter(|&&second| traffic.may_add_a_cut(Some(first), second));
            parting.extend(partners.map(|&second| Failure::Double(first, second)));
        }
        parting
    }
}
