//! Events that are proved to be alike, and what each such class brings to a level-2 scenario.
//!
//! A plan's twins share their exceptions by definition. If they also have the same level-1 list, and every working
//! and level-1 route crosses all of them or none, then every group has the same route whichever of them fails. Those
//! routes are right for each twin exactly if they avoid all of them, and they load the lightpaths alike.
//! Only links have twins, so each risk is a class of its own.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::parts::Parts;
use crate::network::EventId;
use crate::plan::{GroupId, LightpathId, Move, RouteId};

/// Events that fail alike.
pub struct TwinClass<'a> {
    pub events: Vec<EventId>,
    /// The event under which the plan keeps their exceptions.
    pub twin: EventId,
    /// Their level-1 list.
    pub moves: &'a [Move],
    /// The lightpaths that any of them takes down, in order.
    pub down: Vec<LightpathId>,
    /// The Mbps that their failure takes of what working routes leave free: what the level-1 routes need, and all of
    /// a lightpath that is down.
    pub needs: Vec<(LightpathId, u32)>,
}

/// A partition of the events that can be one of two.
pub struct TwinClasses<'a> {
    /// In order of `twin`, as the lists of a row are.
    pub all: Vec<TwinClass<'a>>,
    /// By group: its level-1 routes, each with the position of its class.
    pub backups: Vec<Vec<(u32, RouteId)>>,
    /// By lightpath: the level-1 moves on to it, each with the position of its class.
    pub moves_onto: Vec<Vec<(u32, Move)>>,
}

impl<'a> TwinClasses<'a> {
    /// The classes of a plan whose level 1 holds. Twins that are not proved alike get a class each.
    pub fn new(parts: &Parts<'a>) -> Self {
        let (plan, instance) = (parts.plan, &parts.plan.instance);
        let mut claimed = vec![Vec::new(); instance.event_count()];
        for event in EventId::all(claimed.len()).filter(|&event| !instance.is_alone(event)) {
            claimed[plan.doubles.twin[event.index()].index()].push(event);
        }
        let mut sets = Vec::new();
        for (twins, alike) in claimed.iter().zip(prove_alike(parts, &claimed)) {
            sets.extend(twins.chunks(if alike { claimed.len() } else { 1 }));
        }
        let mut on_link = vec![Vec::new(); instance.links.len()];
        for lightpath in LightpathId::all(plan.lightpaths.len()) {
            parts.links(lightpath).iter().for_each(|link| on_link[link.index()].push(lightpath));
        }
        let all: Vec<TwinClass> =
            sets.par_iter().map(|events| TwinClass::new(parts, events, &on_link)).collect();
        let mut backups = vec![Vec::new(); plan.groups.len()];
        let mut moves_onto = vec![Vec::new(); plan.lightpaths.len()];
        for (position, class) in (0..).zip(&all) {
            for &entry in class.moves {
                backups[entry.group.index()].push((position, entry.route));
                let lightpaths = parts.lightpaths(entry.route).iter();
                lightpaths.for_each(|lightpath| moves_onto[lightpath.index()].push((position, entry)));
            }
        }
        Self { all, backups, moves_onto }
    }
}

impl<'a> TwinClass<'a> {
    /// The position of `group` in the level-1 list.
    #[inline]
    pub fn position_of(&self, group: GroupId) -> Option<u32> {
        self.moves.binary_search_by_key(&group, |entry| entry.group).ok().map(|position| position as u32)
    }

    fn new(parts: &Parts<'a>, events: &[EventId], on_link: &[Vec<LightpathId>]) -> Self {
        let moves = parts.plan.singles[events[0].index()].as_slice();
        let links = events.iter().flat_map(|&event| parts.fibres.down(event));
        let mut down: Vec<LightpathId> = links.flat_map(|link| &on_link[link.index()]).copied().collect();
        down.sort_unstable();
        down.dedup();
        let mut needs: BTreeMap<_, _> = down.iter().map(|&id| (id, parts.free[id.index()])).collect();
        for entry in moves {
            for lightpath in parts.unreserved(entry.group, entry.route) {
                *needs.entry(lightpath).or_default() += parts.traffic[entry.group.index()].mbps;
            }
        }
        // Level 1 holds, so no need is above the capacity of a wavelength, which fits 32 bits.
        let needs = needs.into_iter().filter(|need| need.1 > 0).map(|(id, mbps)| (id, mbps as u32)).collect();
        Self { events: events.to_vec(), twin: parts.plan.doubles.twin[events[0].index()], moves, down, needs }
    }
}

/// By representative: whether the links that name it fail alike.
///
/// Level 1 holds, so equal level-1 lists already show that the same working routes cross them. That leaves out the
/// groups that survive no event, which never load anything but their reservations.
fn prove_alike(parts: &Parts, claimed: &[Vec<EventId>]) -> Vec<bool> {
    let (plan, twin) = (parts.plan, &parts.plan.doubles.twin);
    let same_lists = |twins: &Vec<EventId>| {
        twins.windows(2).all(|pair| plan.singles[pair[0].index()] == plan.singles[pair[1].index()])
    };
    let mut alike: Vec<bool> = claimed.iter().map(same_lists).collect();
    let mut examined = vec![false; plan.routes.len()];
    let (mut last_route, mut crossed) = (vec![None; twin.len()], vec![0; twin.len()]);
    let moves = claimed.iter().flatten().flat_map(|event| &plan.singles[event.index()]);
    for route in moves.filter_map(|entry| entry.route.if_routed()) {
        if std::mem::replace(&mut examined[route.index()], true) {
            continue;
        }
        let links = parts.lightpaths(route).iter().flat_map(|&lightpath| parts.links(lightpath));
        for link in links.clone() {
            // A level-1 route may cross a link twice.
            if last_route[link.index()].replace(route) != Some(route) {
                crossed[twin[link.index()].index()] += 1;
            }
        }
        for representative in links.map(|link| twin[link.index()].index()) {
            let count = std::mem::take(&mut crossed[representative]);
            alike[representative] &= count == 0 || count == claimed[representative].len();
        }
    }
    alike
}
