//! Scenarios as a plugin sees them. One that does not know events is shown each risk as one of the links that it takes down.

use super::handle::Handle;
use crate::network::{EventId, Failure};
use crate::plugin::abi;
use crate::strategy::Fault;
use crate::strategy::ordering::Pending;
use crate::strategy::reuse::Request;

impl Handle {
    #[inline]
    pub fn request(&self, request: &Request) -> abi::Request {
        let [source, target] = request.terminals.map(|node| node.0);
        let demand = abi::Demand { source, target, volume: request.volume.0 };
        let (level, failed) = self.shown(request.scenario.into());
        abi::Request { demand, level, failed }
    }

    /// The level and the events that the plugin is told.
    #[inline]
    pub fn shown(&self, failure: Failure) -> (u32, [u32; 2]) {
        match failure {
            Failure::None => (0, [u32::MAX; 2]),
            _ if self.hides_risks => self.as_links(failure),
            Failure::Single(event) => (1, [event.0, u32::MAX]),
            Failure::Double(first, second) => (2, [first.0, second.0]),
        }
    }

    /// Distinct links that are down, one for each event. An event that adds no link to choose from is left out.
    fn as_links(&self, failure: Failure) -> (u32, [u32; 2]) {
        let (mut level, mut failed) = (0, [u32::MAX; 2]);
        for event in failure.events() {
            let link = match event.0.checked_sub(self.context().link_count) {
                None => Some(event.0).filter(|link| !failed.contains(link)),
                Some(risk) => self.tables().risk_links[risk as usize]
                    .iter()
                    .copied()
                    .find(|&link| !failed.contains(&link) && failure.events().all(|other| other.0 != link)),
            };
            if let Some(link) = link {
                failed[level] = link;
                level += 1;
            }
        }
        (level as u32, failed)
    }

    /// Lets `arrange` permute the scenarios as the plugin sees them, and follows its order.
    pub fn arrange(
        &self,
        scenarios: &mut [Pending],
        arrange: impl FnOnce(&mut [abi::Pending]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if self.hides_risks {
            return self.arrange_as_links(scenarios, arrange);
        }
        let mut order: Vec<abi::Pending> = scenarios.iter().map(|&pending| self.pending(pending)).collect();
        arrange(&mut order)?;
        let &abi::Context { link_count, risk_count, .. } = self.context();
        for (slot, abi::Pending { first, last, unplanned }) in scenarios.iter_mut().zip(order) {
            let event = first.max(last);
            if event >= link_count + risk_count {
                let kind = if risk_count == 0 { "link" } else { "event" };
                return Err(Fault(format!("its order is no permutation: there is no {kind} {event}")));
            }
            *slot = Pending::new(EventId(first), EventId(last), unplanned);
        }
        Ok(())
    }

    /// Several scenarios may look alike here. Those keep their order among each other.
    fn arrange_as_links(
        &self,
        scenarios: &mut [Pending],
        arrange: impl FnOnce(&mut [abi::Pending]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let key = |shown: &abi::Pending| (shown.last, shown.first, shown.unplanned);
        let mut sorted: Vec<_> = scenarios.iter().map(|&pending| (self.pending(pending), pending)).collect();
        sorted.sort_by_key(|(shown, _)| key(shown));
        let mut order: Vec<abi::Pending> = sorted.iter().map(|&(shown, _)| shown).collect();
        arrange(&mut order)?;
        // At the first of those that look alike: how many of them have their place.
        let mut placed = vec![0u32; sorted.len() + 1];
        for (slot, answer) in scenarios.iter_mut().zip(order) {
            let start = sorted.partition_point(|(shown, _)| key(shown) < key(&answer));
            let next = sorted.get(start + placed[start] as usize).filter(|(shown, _)| *shown == answer);
            *slot = next.ok_or_else(|| Fault("its order is no permutation of the scenarios".into()))?.1;
            placed[start] += 1;
        }
        Ok(())
    }

    #[inline]
    fn pending(&self, pending: Pending) -> abi::Pending {
        // A scenario in which a group needs a route has a link down, so the level is not 0.
        let (level, [first, second]) = self.shown(pending.failure());
        abi::Pending { first, last: if level == 2 { second } else { first }, unplanned: pending.unplanned() }
    }
}
