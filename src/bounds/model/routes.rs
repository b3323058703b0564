//! The constraints on routes and bandwidth. docs/exact-model.md names the variables and argues that nothing is lost.

use std::collections::BTreeMap;
use std::io;

use super::Model;
use super::case::Case;
use super::lightpaths::lit;
use super::lp_file::{LpFile, Term, times};
use crate::network::{EventId, Failure, Metres, NodeId};

impl Model<'_> {
    pub(super) fn route_all(&self, file: &mut LpFile, scenario: Failure) -> io::Result<()> {
        if self.capacity_binds || scenario == Failure::None {
            self.limit_bandwidth(file, scenario)?;
            self.cover_terminals(file, scenario)?;
        }
        for case in self.demands.iter().map(|&demand| Case(demand, scenario)) {
            if self.needs_route(case) {
                match scenario {
                    Failure::None => self.route_working(file, case)?,
                    _ if !self.capacity_binds => self.route_over(file, case, |one| vec![lit(one)])?,
                    Failure::Single(_) => self.route_single(file, case)?,
                    Failure::Double(..) => self.route_over(file, case, |one| case.holds(one))?,
                }
            }
            if let Failure::Double(first, second) = scenario
                && self.capacity_binds
                && self.may_borrow(case)
            {
                self.keep_unless_hit(file, case, first, second)?;
            }
        }
        Ok(())
    }

    fn surviving(&self, scenario: Failure) -> impl Iterator<Item = usize> + Clone {
        self.lightpaths().filter(move |&lightpath| self.survives(lightpath, scenario))
    }

    /// The pairs of nodes that lightpaths can still join, with those lightpaths.
    fn hops(&self, scenario: Failure) -> Vec<([NodeId; 2], Vec<usize>)> {
        let left = |all: &[usize]| all.iter().copied().filter(|&one| self.survives(one, scenario)).collect();
        let hops = self.joining.iter().map(|(&ends, all)| (ends, left(all)));
        hops.filter(|(_, left): &(_, Vec<usize>)| !left.is_empty()).collect()
    }

    /// A demand that is cut off or in class 0 borrows nothing, but its working bandwidth stays reserved.
    fn limit_bandwidth(&self, file: &mut LpFile, scenario: Failure) -> io::Result<()> {
        for lightpath in self.surviving(scenario) {
            let mut load = vec![(-(self.instance.capacity.0 as i64), lit(lightpath))];
            for &demand in &self.demands {
                let case = Case(demand, scenario);
                let held =
                    if self.may_borrow(case) { case } else { Case(demand, Failure::None) }.holds(lightpath);
                held.iter().for_each(|name| file.declare_binary(name.clone()));
                file.require("lit", times(1, held.clone()).chain([(-1, lit(lightpath))]), "<= 0")?;
                load.extend(times(self.demand(case).volume.0 as i64, held));
            }
            file.require("capacity", load, "<= 0")?;
        }
        Ok(())
    }

    /// Implied by the other constraints for whole numbers, but it spares the solver most of its search.
    fn cover_terminals(&self, file: &mut LpFile, scenario: Failure) -> io::Result<()> {
        let mut volumes: BTreeMap<NodeId, u64> = BTreeMap::new();
        for case in
            self.demands.iter().map(|&demand| Case(demand, scenario)).filter(|&case| self.needs_route(case))
        {
            for terminal in self.demand(case).terminals {
                *volumes.entry(terminal).or_default() += self.demand(case).volume.0;
            }
        }
        for (node, volume) in volumes {
            let ending = self.surviving(scenario).filter(|&one| self.walk(one).ends().contains(&node));
            let filled = volume.div_ceil(self.instance.capacity.0);
            file.require("cover", times(1, ending.map(lit)), &format!(">= {filled}"))?;
        }
        Ok(())
    }

    /// What leaves `node`, less what enters it, in a family of variables on arcs.
    fn outflow(case: Case, family: &str, hops: &[([NodeId; 2], Vec<usize>)], node: NodeId) -> Vec<Term> {
        let others = hops.iter().filter(|(ends, _)| ends.contains(&node));
        let others = others.map(|&([a, b], _)| if a == node { b } else { a });
        others
            .flat_map(|other| [(1, case.arc(family, node, other)), (-1, case.arc(family, other, node))])
            .collect()
    }

    /// One unit flows between the terminals. The flow between two nodes stands in `relation` to their `carriers`.
    fn send_flow(
        &self,
        file: &mut LpFile,
        case: Case,
        carriers: impl Fn(usize) -> Vec<String>,
        relation: &str,
    ) -> io::Result<()> {
        let (hops, [source, target]) = (self.hops(case.1), self.demand(case).terminals);
        for &([a, b], ref lightpaths) in &hops {
            let flows = times(1, [case.arc("flow", a, b), case.arc("flow", b, a)]);
            let room = times(-1, lightpaths.iter().flat_map(|&lightpath| carriers(lightpath)));
            file.require("carry", flows.chain(room), relation)?;
        }
        for node in NodeId::all(self.instance.nodes.len()) {
            let supply = i32::from(node == source) - i32::from(node == target);
            file.require("balance", Self::outflow(case, "flow", &hops, node), &format!("= {supply}"))?;
        }
        Ok(())
    }

    /// The lightpaths whose `carriers` add up to 1 hold a route that is short enough.
    ///
    /// The flow may split: where its mean length is within the limit, so is one of its routes.
    fn route_over(
        &self,
        file: &mut LpFile,
        case: Case,
        carriers: impl Fn(usize) -> Vec<String>,
    ) -> io::Result<()> {
        let Some(limit) = self.length_limit(case) else {
            return self.send_flow(file, case, carriers, "<= 0");
        };
        let share = |lightpath: usize| case.name("share", lightpath);
        for lightpath in self.surviving(case.1) {
            file.require("share", times(-1, carriers(lightpath)).chain([(1, share(lightpath))]), "<= 0")?;
        }
        self.limit_length(file, case, "share", limit)?;
        self.send_flow(file, case, |lightpath| vec![share(lightpath)], "<= 0")
    }

    /// Limits the lightpaths' lengths, each times its variable of `family`.
    fn limit_length(&self, file: &mut LpFile, case: Case, family: &str, limit: Metres) -> io::Result<()> {
        let length = |lightpath| self.instance.length_of(self.walk(lightpath).links.iter().copied()).0 as i64;
        let terms = self.surviving(case.1).map(|lightpath| (length(lightpath), case.name(family, lightpath)));
        file.require("length", terms.filter(|&(length, _)| length > 0), &format!("<= {}", limit.0))
    }

    /// The reserved lightpaths join the terminals. They have at most two links at a node, and one at a terminal.
    fn route_working(&self, file: &mut LpFile, case: Case) -> io::Result<()> {
        self.send_flow(file, case, |lightpath| case.holds(lightpath), "<= 0")?;
        if let Some(limit) = self.length_limit(case) {
            self.limit_length(file, case, "work", limit)?;
        }
        for pinned in self.demand(case).working.iter().flatten() {
            file.require("pinned", [(1, case.name("work", pinned))], "= 1")?;
        }
        for node in NodeId::all(self.instance.nodes.len()) {
            let touching = self.lightpaths().filter_map(|lightpath| {
                let links = self.walk(lightpath).links.iter();
                let count =
                    links.filter(|link| self.instance.links[link.index()].ends.contains(&node)).count();
                (count > 0).then(|| (count as i64, case.name("work", lightpath)))
            });
            let limit = if self.demand(case).terminals.contains(&node) { "<= 1" } else { "<= 2" };
            file.require("elementary", touching, limit)?;
        }
        Ok(())
    }

    /// The route after one failure decides which second failures move the demand, so it is modelled exactly, loops
    /// and all: its lightpaths carry a whole flow, and a second flow ties each of them to the source.
    fn route_single(&self, file: &mut LpFile, case: Case) -> io::Result<()> {
        let on = |lightpath: usize| case.name("on", lightpath);
        self.send_flow(file, case, |lightpath| vec![on(lightpath)], "= 0")?;
        if let Some(limit) = self.length_limit(case) {
            self.limit_length(file, case, "on", limit)?;
        }
        let (hops, nodes) = (self.hops(case.1), self.instance.nodes.len());
        for &([a, b], ref lightpaths) in &hops {
            for [from, to] in [[a, b], [b, a]] {
                file.declare_integer(case.arc("flow", from, to));
                let ties = [(1, case.arc("tie", from, to)), (1 - nodes as i64, case.arc("flow", from, to))];
                file.require("tie", ties, "<= 0")?;
            }
            for &lightpath in lightpaths {
                file.declare_binary(on(lightpath));
                file.require("hold", times(-1, case.holds(lightpath)).chain([(1, on(lightpath))]), "<= 0")?;
                for end in [a, b] {
                    file.require("meet", [(1, on(lightpath)), (-1, case.name("met", end))], "<= 0")?;
                }
            }
        }
        for node in NodeId::all(nodes).filter(|&node| node != self.demand(case).terminals[0]) {
            let outflow = Self::outflow(case, "tie", &hops, node);
            file.require("reach", outflow.into_iter().chain([(1, case.name("met", node))]), "= 0")?;
        }
        Ok(())
    }

    /// The demand holds all of its earlier route, unless the second event hits that.
    fn keep_unless_hit(
        &self,
        file: &mut LpFile,
        case: Case,
        first: EventId,
        second: EventId,
    ) -> io::Result<()> {
        let before = Case(case.0, Failure::Single(first));
        let hit = case.name("hit", second);
        let broken = self.surviving(before.1).filter(|&lightpath| !self.survives(lightpath, case.1));
        let broken = times(-1, broken.map(|lightpath| before.name("on", lightpath)));
        file.require("hit", broken.chain([(1, hit.clone())]), "<= 0")?;
        for lightpath in self.surviving(case.1) {
            let kept = times(-1, case.holds(lightpath))
                .chain([(1, before.name("on", lightpath)), (-1, hit.clone())]);
            file.require("stay", kept, "<= 0")?;
        }
        Ok(())
    }
}
