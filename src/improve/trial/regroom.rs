//! A new working route within a trial, and the cases that this upsets.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Bench, Setback};
use crate::improve::routes::UNPLANNED;
use crate::network::LinkId;
use crate::plan::{GroupId, Move, RouteId};
use crate::strategy::improvement::Random;

impl Bench<'_> {
    /// Gives a group a working route in place of `before`, which it has given up. One that moves `by_choice` takes only
    /// a different route with no more lightpaths.
    pub(super) fn reroute(
        &mut self,
        (group, before): (GroupId, RouteId),
        by_choice: bool,
        random: &mut Random,
    ) -> Result<(), Setback> {
        let old = self.scene.routes.get(before);
        let old_links = self.state.classes(old);
        let shunned: Vec<LinkId> = match by_choice || random.random_bool(0.5) {
            true => old_links.choose(random).map_or(Vec::new(), |&link| vec![link; 8]),
            false => Vec::new(),
        };
        let most_new = self.trial.most_lit - self.state.lit.len();
        let lightpaths =
            self.lighting.working_route(&mut self.state, group, &shunned, most_new).ok_or(Setback::NoPath)?;
        if by_choice
            && (lightpaths.len() > old.len() || lightpaths.iter().all(|lightpath| old.contains(lightpath)))
        {
            return Err(Setback::NoPath);
        }
        let route = self.scene.routes.add(&lightpaths);
        self.state.reserve(&self.scene.routes, group, route);
        let links = self.state.classes(&lightpaths);
        for link in links.iter().chain(&old_links) {
            self.list_in_single(*link, group, links.contains(link));
            self.agenda.mark(self.state.cases_with(link));
        }
        lightpaths
            .iter()
            .for_each(|lightpath| self.agenda.mark(&self.state.records[lightpath.index()].users));
        Ok(())
    }

    /// Makes the link's level-1 case list `group` just if its working route `crosses` the link.
    fn list_in_single(&mut self, link: LinkId, group: GroupId, crosses: bool) {
        let mut moves = self.state.singles(link).to_vec();
        match (moves.binary_search_by_key(&group, |taken| taken.group), crosses) {
            (Ok(place), false) => _ = moves.remove(place),
            (Err(place), true) => moves.insert(place, Move { group, route: UNPLANNED }),
            _ => return,
        }
        self.replace(link.0, moves);
    }
}
