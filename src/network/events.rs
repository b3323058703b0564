//! Events, each of which takes down a set of links, and the failures that one or two of them make.

use std::collections::HashMap;
use std::hash::Hash;

use super::ids::{LinkId, id};
use super::instance::Instance;
use super::scenario::Scenario;
use crate::lists::Lists;

id!(
    /// A position among the events. Event `i` is the failure of link `i`.
    EventId
);

impl EventId {
    #[inline]
    pub fn of_link(link: LinkId) -> Self {
        Self(link.0)
    }

    /// The link by which plans, strategies and cuts know the event. Only they rely on an event being one link.
    #[inline]
    pub fn link(self) -> LinkId {
        LinkId(self.0)
    }
}

/// The events that have happened in a scenario.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Failure {
    /// The working scenario.
    #[default]
    None,
    /// Level 1.
    Single(EventId),
    /// Level 2: the first event, and then the second, a different one.
    Double(EventId, EventId),
}

impl Failure {
    /// In the order in which they happened.
    pub fn events(self) -> impl Iterator<Item = EventId> + Clone {
        let events = match self {
            Self::None => [None, None],
            Self::Single(event) => [Some(event), None],
            Self::Double(first, second) => [Some(first), Some(second)],
        };
        events.into_iter().flatten()
    }

    /// The failure as strategies and users see it.
    #[inline]
    pub fn scenario(self) -> Scenario {
        match self {
            Self::None => Scenario::Working,
            Self::Single(event) => Scenario::Single(event.link()),
            Self::Double(first, second) => Scenario::Double(first.link(), second.link()),
        }
    }
}

/// Which event takes down which links.
///
/// Events can be merged into *twins*. The lowest of them is their *representative*: it alone is planned, and it takes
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
}

impl Events {
    /// The events of an instance, none of them merged.
    pub fn of(instance: &Instance) -> Self {
        Self::merged_by(instance, |event| event)
    }

    /// The events of an instance, with those of equal keys as twins.
    pub fn merged_by<Key: Hash + Eq>(instance: &Instance, key: impl Fn(EventId) -> Key) -> Self {
        let count = instance.links.len();
        let mut lowest = HashMap::new();
        let representatives: Vec<EventId> =
            EventId::all(count).map(|event| *lowest.entry(key(event)).or_insert(event)).collect();
        let (mut twins, mut links) = (vec![0; count], vec![Vec::new(); count]);
        let mut hitting = vec![Vec::new(); instance.links.len()];
        for (event, &representative) in EventId::all(count).zip(&representatives) {
            twins[representative.index()] += 1;
            links[representative.index()].push(event.link());
            hitting[event.link().index()].push(representative);
        }
        Self { representatives, twins, links: Lists::from_iter(links), hitting: Lists::from_iter(hitting) }
    }

    /// The number of all events, which is the length of a list by event.
    pub fn count(&self) -> usize {
        self.representatives.len()
    }

    /// The representatives, in order.
    pub fn planned(&self) -> impl Iterator<Item = EventId> + '_ {
        EventId::all(self.count()).filter(|&event| self.representative(event) == event)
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
    pub fn down(&self, failure: Failure) -> impl Iterator<Item = LinkId> + '_ {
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
    let events = Events::merged_by(&instance, |event| event.0 == 1 || event.0 == 3);
    assert_eq!(Vec::from_iter(events.planned()), [0, 1].map(EventId));
    assert_eq!(
        Vec::from_iter(events.down(Failure::Double(EventId(1), EventId(0)))),
        [1, 3, 0, 2].map(LinkId)
    );
    assert_eq!(events.hitting_any([3, 2, 1].map(LinkId).into_iter()), [0, 1].map(EventId));
    assert!(events.treat_alike([3, 1, 3].map(LinkId).into_iter()));
    assert!(!events.treat_alike([3, 1, 0].map(LinkId).into_iter()));
}
