//! The table of which event takes down which links.

use std::hash::Hash;

use foldhash::HashMap;

use super::{EventId, Failure, Instance, LinkId};
use crate::lists::Lists;

/// Which event takes down which links.
///
/// Links' failures can be merged into *twins*. The lowest of them is their *representative*: it alone is planned, and it takes
/// down the links of all.
#[derive(Clone, Debug)]
pub struct Events {
    /// By event.
    representatives: Vec<EventId>,
    /// By representative: the number of events that it stands for, and the links that it takes down.
    twins: Vec<usize>,
    links: Lists<LinkId>,
    /// By link: the representatives that take it down.
    hitting: Lists<EventId>,
    /// By event.
    alone: Vec<bool>,
}

impl Events {
    /// The events of an instance, none of them merged.
    pub fn of(instance: &Instance) -> Self {
        Self::merged_by(instance, |link| link)
    }

    /// The events of an instance, with the links of equal keys as twins.
    pub fn merged_by<Key: Hash + Eq>(instance: &Instance, key: impl Fn(LinkId) -> Key) -> Self {
        let (events, mut lowest) = (EventId::all(instance.event_count()), HashMap::default());
        let representative = |event: EventId| match instance.risk(event) {
            Some(_) => event,
            None => *lowest.entry(key(LinkId(event.0))).or_insert(event),
        };
        let representatives: Vec<EventId> = events.clone().map(representative).collect();
        let (mut twins, mut links) = (vec![0; events.len()], vec![Vec::new(); events.len()]);
        let mut hitting = vec![Vec::new(); instance.links.len()];
        for (event, &representative) in events.clone().zip(&representatives) {
            twins[representative.index()] += 1;
            for link in instance.links_down(event) {
                links[representative.index()].push(link);
                hitting[link.index()].push(representative);
            }
        }
        let alone = events.map(|event| instance.is_alone(event)).collect();
        Self {
            representatives,
            twins,
            links: Lists::from_iter(links),
            hitting: Lists::from_iter(hitting),
            alone,
        }
    }

    /// The number of all events, which is the length of a list by event.
    pub fn count(&self) -> usize {
        self.representatives.len()
    }

    /// The representatives, in order.
    pub fn planned(&self) -> impl Iterator<Item = EventId> + '_ {
        EventId::all(self.count()).filter(|&event| self.representative(event) == event)
    }

    /// Whether the event can be one of two.
    #[inline]
    pub fn is_paired(&self, event: EventId) -> bool {
        !self.alone[event.index()]
    }

    /// The planned events that can be one of two, in order.
    pub fn paired(&self) -> impl Iterator<Item = EventId> + '_ {
        self.planned().filter(|&event| self.is_paired(event))
    }

    #[inline]
    pub fn representative(&self, event: EventId) -> EventId {
        self.representatives[event.index()]
    }

    pub fn has_twin(&self, event: EventId) -> bool {
        self.twins[self.representative(event).index()] > 1
    }

    /// The links that a planned event takes down.
    #[inline]
    pub fn links(&self, event: EventId) -> &[LinkId] {
        &self.links[event.index()]
    }

    /// The links that are down in a failure of planned events.
    pub fn down(&self, failure: Failure) -> impl Iterator<Item = LinkId> + Clone + '_ {
        failure.events().flat_map(|event| self.links(event).iter().copied())
    }

    /// The planned events that take down `link`.
    #[inline]
    pub fn hitting(&self, link: LinkId) -> &[EventId] {
        &self.hitting[link.index()]
    }

    /// The planned events that take down any of `links`, in order and each once.
    pub fn hitting_any(&self, links: impl Iterator<Item = LinkId>) -> Vec<EventId> {
        let mut events = Vec::with_capacity(32);
        for &event in links.flat_map(|link| self.hitting(link)) {
            if events.last() != Some(&event) {
                events.push(event);
            }
        }
        events.sort_unstable();
        events.dedup();
        events
    }

    /// Whether a route over `links` is hit by all twins of each event that hits it. Twins share their level-1 routes, so
    /// this must hold for every working and level-1 route.
    pub fn treat_alike(&self, links: impl Iterator<Item = LinkId>) -> bool {
        let mut twinned: Vec<LinkId> = links.filter(|&link| self.has_twin(EventId::of_link(link))).collect();
        twinned.sort_unstable();
        twinned.dedup();
        let mut classes: Vec<EventId> =
            twinned.iter().map(|&link| self.representative(EventId::of_link(link))).collect();
        classes.sort_unstable();
        classes.dedup();
        classes.iter().map(|class| self.twins[class.index()]).sum::<usize>() == twinned.len()
    }
}

#[test]
fn a_representative_takes_down_the_links_of_its_twins() {
    use super::{Link, Metres, Node, NodeId};
    let links = vec![Link::new("", [NodeId(0), NodeId(1)], Metres(1)); 4];
    let instance = Instance::new("", vec![Node::new(""); 2], links, Vec::new());
    let events = Events::merged_by(&instance, |link| link.0 == 1 || link.0 == 3);
    assert_eq!(Vec::from_iter(events.planned()), [0, 1].map(EventId));
    assert_eq!(
        Vec::from_iter(events.down(Failure::Double(EventId(1), EventId(0)))),
        [1, 3, 0, 2].map(LinkId)
    );
    assert_eq!(events.hitting_any([3, 2, 1].map(LinkId).into_iter()), [0, 1].map(EventId));
    assert!(events.treat_alike([3, 1, 3].map(LinkId).into_iter()));
    assert!(!events.treat_alike([3, 1, 0].map(LinkId).into_iter()));
}
