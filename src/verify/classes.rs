//! Links whose failures are proved to be alike, and what each such class brings to a level-2 scenario.
//!
//! A plan's twins share their exceptions by definition. If they also have the same level-1 list, and every working
//! and level-1 route crosses all of them or none, then every group has the same route whichever of them fails. Those
//! routes are right for each twin exactly if they avoid all of them, and they load the lightpaths alike.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::parts::Parts;
use crate::network::LinkId;
use crate::plan::{GroupId, LightpathId, Move};

/// Links that fail alike.
pub struct Class<'a> {
    pub links: Vec<LinkId>,
    /// The link under which the plan keeps their exceptions.
    pub twin: crate::EventId,
    /// Their level-1 list.
    pub moves: &'a [Move],
    /// The lightpaths that cross any of them, in order.
    pub dark: Vec<LightpathId>,
    /// The Mbps that their failure takes of what working routes leave free: what the level-1 routes need, and all of
    /// a dark lightpath.
    pub needs: Vec<(LightpathId, u32)>,
}

/// A partition of the links.
pub struct Classes<'a> {
    /// In order of `twin`, as the lists of a row are.
    pub all: Vec<Class<'a>>,
    /// By link: the position of its class.
    pub of_link: Vec<u32>,
    /// By lightpath: the level-1 moves on to it, each with the position of its class.
    pub riders: Vec<Vec<(u32, Move)>>,
}

impl<'a> Classes<'a> {
    /// The classes of a plan whose level 1 holds. Twins that are not proved alike get a class each.
    pub fn new(parts: &Parts<'a>) -> Self {
        let plan = parts.plan;
        let links = plan.instance.links.len();
        let mut claimed = vec![Vec::new(); links];
        LinkId::all(links).for_each(|link| claimed[plan.doubles.twin[link.index()].index()].push(link));
        let mut sets = Vec::new();
        for (twins, alike) in claimed.iter().zip(prove_alike(parts, &claimed)) {
            sets.extend(twins.chunks(if alike { links } else { 1 }));
        }
        let mut on_link = vec![Vec::new(); links];
        for lightpath in LightpathId::all(plan.lightpaths.len()) {
            parts.links(lightpath).iter().for_each(|link| on_link[link.index()].push(lightpath));
        }
        let all: Vec<Class> = sets.par_iter().map(|links| Class::new(parts, links, &on_link)).collect();
        let (mut of_link, mut riders) = (vec![0; links], vec![Vec::new(); plan.lightpaths.len()]);
        for (position, class) in (0..).zip(&all) {
            class.links.iter().for_each(|link| of_link[link.index()] = position);
            for &entry in class.moves {
                let lightpaths = parts.lightpaths(entry.route).iter();
                lightpaths.for_each(|lightpath| riders[lightpath.index()].push((position, entry)));
            }
        }
        Self { all, of_link, riders }
    }
}

impl<'a> Class<'a> {
    /// The position of `group` in the level-1 list.
    #[inline]
    pub fn seat_of(&self, group: GroupId) -> Option<u32> {
        self.moves.binary_search_by_key(&group, |entry| entry.group).ok().map(|seat| seat as u32)
    }

    fn new(parts: &Parts<'a>, links: &[LinkId], on_link: &[Vec<LightpathId>]) -> Self {
        let moves = parts.plan.singles[links[0].index()].as_slice();
        let mut dark: Vec<LightpathId> =
            links.iter().flat_map(|link| &on_link[link.index()]).copied().collect();
        dark.sort_unstable();
        dark.dedup();
        let mut needs: BTreeMap<_, _> = dark.iter().map(|&dark| (dark, parts.free[dark.index()])).collect();
        for entry in moves {
            for lightpath in parts.unreserved(entry.group, entry.route) {
                *needs.entry(lightpath).or_default() += parts.traffic[entry.group.index()].mbps;
            }
        }
        // Level 1 holds, so no need is above the capacity of a wavelength, which fits 32 bits.
        let needs = needs.into_iter().filter(|need| need.1 > 0).map(|(id, mbps)| (id, mbps as u32)).collect();
        Self { links: links.to_vec(), twin: parts.plan.doubles.twin[links[0].index()], moves, dark, needs }
    }
}

/// By representative: whether the links that name it fail alike.
///
/// Level 1 holds, so equal level-1 lists already show that the same working routes cross them.
fn prove_alike(parts: &Parts, claimed: &[Vec<LinkId>]) -> Vec<bool> {
    let (plan, twin) = (parts.plan, &parts.plan.doubles.twin);
    let same_lists = |twins: &Vec<LinkId>| {
        twins.windows(2).all(|pair| plan.singles[pair[0].index()] == plan.singles[pair[1].index()])
    };
    let mut alike: Vec<bool> = claimed.iter().map(same_lists).collect();
    let mut examined = vec![false; plan.routes.len()];
    let (mut last_route, mut crossed) = (vec![None; twin.len()], vec![0; twin.len()]);
    for route in plan.singles.iter().flatten().filter_map(|entry| entry.route.if_routed()) {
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
