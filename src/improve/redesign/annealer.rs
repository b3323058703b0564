//! One thread's part in the annealing. Each has a copy of the layout, on which it tries proposals and takes them all back.
//! Then every thread makes the changes that any has found, in the same order, as far as they still fit and pay.
//!
//! Invariant: after that the copies are equal, ids and all, but for the order within their lists.

use std::cmp::Reverse;

use rand::RngExt;

use super::grooming::{Grooming, Request};
use super::id_set::IdSet;
use super::laying::Laying;
use super::priced::PricedLayout;
use crate::engine::Result;
use crate::improve::layout::LayoutView;
use crate::improve::moves::MoveSelector;
use crate::network::{LinkId, NodeId};
use crate::plan::{GroupId, LightpathId};
use crate::strategy::improvement::Proposal;

/// Which changes are made, in the unit of costs.
#[derive(Clone, Copy)]
pub struct Acceptance {
    pub temperature: f64,
    /// What a change must gain, less what the temperature allows.
    pub least_gain: i64,
}

/// A proposal, worked out.
pub struct Change {
    close: Vec<LightpathId>,
    /// Each new lightpath: what `routes` call it, its first node, and its links.
    open: Vec<(LightpathId, NodeId, Vec<LinkId>)>,
    routes: Vec<(GroupId, Vec<LightpathId>)>,
    /// The most that it may cost.
    allowed: i64,
}

pub struct Annealer<'a> {
    pub priced: PricedLayout<'a>,
    pub selector: &'a mut MoveSelector,
    laying: Laying,
    grooming: Grooming,
    /// The nodes that a new lightpath may not pass, lest a working route over it meet them twice.
    barred: IdSet<NodeId>,
}

impl<'a> Annealer<'a> {
    pub fn new(priced: PricedLayout<'a>, selector: &'a mut MoveSelector) -> Self {
        Self {
            priced,
            selector,
            laying: Laying::default(),
            grooming: Grooming::default(),
            barred: IdSet::default(),
        }
    }

    /// The changes that are accepted among so many draws. The layout stays as it is.
    pub fn find_changes(&mut self, draws: usize, acceptance: Acceptance) -> Result<Vec<Change>> {
        let mut changes = Vec::new();
        for _ in 0..draws {
            let Some(proposal) = self.selector.draw(&LayoutView::new(&self.priced))? else { continue };
            let chance = -acceptance.temperature * (1.0 - self.selector.random.random::<f64>()).ln();
            let allowed = chance as i64 - acceptance.least_gain;
            if let Some((new, moved)) = self.carry_out(&proposal)?
                && self.priced.added_cost() <= allowed
            {
                self.selector.note_accepted(&proposal);
                let (layout, network) = (&self.priced.layout, &self.priced.layout.network);
                let laid = |id: LightpathId| (id, network.nodes()[id.index()][0], network.links(id).to_vec());
                let routes = moved.into_iter().map(|group| (group, layout.route(group).to_vec())).collect();
                let open = new.into_iter().map(laid).collect();
                changes.push(Change { close: proposal.close, open, routes, allowed });
            }
            self.priced.roll_back();
        }
        Ok(changes)
    }

    /// Gives the new lightpaths and the groups that have moved; `None` where it stops halfway.
    fn carry_out(&mut self, proposal: &Proposal) -> Result<Option<(Vec<LightpathId>, Vec<GroupId>)>> {
        let Self { priced, selector: MoveSelector { random, .. }, laying, grooming, barred } = self;
        let (layout, Proposal { close, open, reroute }) = (&priced.layout, proposal);
        let mut moved = reroute.clone();
        moved.extend(close.iter().flat_map(|&lightpath| layout.groups_on(lightpath)));
        moved.sort_by_key(|&group| (Reverse(layout.groups[group].volume), group));
        moved.dedup();
        let before: Vec<Vec<LightpathId>> = moved.iter().map(|&group| layout.route(group).to_vec()).collect();
        barred.clear(layout.problem.instance.nodes.len());
        let staying = before.iter().flatten().filter(|own| reroute.is_empty() && !close.contains(own));
        barred.extend(staying.flat_map(|own| &layout.network.nodes()[own.index()]).copied());

        moved.iter().for_each(|&group| priced.set_route(group, Vec::new()));
        close.iter().for_each(|&lightpath| priced.put_out(lightpath));
        let mut new = Vec::new();
        for &ends in open {
            let links = laying.search(priced, ends, |node| barred.has(node), random.random());
            let Some(links) = links else { return Ok(None) };
            let Some(id) = priced.light(ends[0], links)? else { return Ok(None) };
            barred.extend(
                priced.layout.network.nodes()[id.index()].iter().copied().filter(|_| !moved.is_empty()),
            );
            new.push(id);
        }
        let seed: u64 = random.random();
        for (&group, before) in moved.iter().zip(&before) {
            // With the same lightpaths as before, a group would mostly take its old route.
            let barred =
                (close.is_empty() && open.is_empty()).then(|| before[(seed >> 8) as usize % before.len()]);
            let request = Request { group, before, barred, favoured: &new, seed };
            let Some(route) = grooming.search(&priced.layout, &request) else { return Ok(None) };
            priced.set_route(group, route);
        }
        Ok(Some((new, moved)))
    }

    /// Makes changes that were all found on the present layout, each unless those before it are in its way.
    pub fn make_changes<'c>(&mut self, changes: impl Iterator<Item = &'c Change>) -> Result<()> {
        for change in changes {
            if self.make(change)? && self.priced.added_cost() <= change.allowed {
                self.priced.commit();
            } else {
                self.priced.roll_back();
            }
        }
        self.priced.release_ids();
        Ok(())
    }

    /// Says whether all of it fits. A lightpath that has been put out has room for nothing.
    fn make(&mut self, change: &Change) -> Result<bool> {
        let priced = &mut self.priced;
        let room =
            |priced: &PricedLayout<'_>, id: &LightpathId| priced.layout.network.unreserved()[id.index()];
        change.routes.iter().for_each(|&(group, _)| priced.set_route(group, Vec::new()));
        if change.close.iter().any(|id| room(priced, id) != priced.layout.problem.capacity()) {
            return Ok(false);
        }
        change.close.iter().for_each(|&id| priced.put_out(id));
        let mut ids = Vec::new();
        for (called, start, links) in &change.open {
            let Some(id) = priced.light(*start, links.clone())? else { return Ok(false) };
            ids.push((*called, id));
        }
        let renamed =
            |own: &LightpathId| ids.iter().find(|(called, _)| called == own).map_or(*own, |&(_, id)| id);
        for (group, route) in &change.routes {
            let route: Vec<LightpathId> = route.iter().map(renamed).collect();
            if route.iter().any(|id| room(priced, id) < priced.layout.groups[*group].volume) {
                return Ok(false);
            }
            priced.set_route(*group, route);
        }
        Ok(true)
    }
}
