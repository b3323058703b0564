//! The constraints of the exact model. docs/bounds.md names the variables and argues that nothing is lost.

use std::collections::BTreeMap;
use std::io;

use super::Model;
use super::lp_file::{LpFile, Term, times};
use crate::network::{DemandId, LinkId, NodeId, Scenario};

/// The variable that counts the lit lightpaths.
pub(super) const TOTAL: &str = "lightpaths";

fn lit(lightpath: usize) -> String {
    format!("lit_{lightpath}")
}

/// A demand in a scenario, which together name a family of variables.
#[derive(Clone, Copy)]
struct Case(DemandId, Scenario);

impl Case {
    fn name(self, family: &str, index: impl std::fmt::Display) -> String {
        let failed: String = self.1.failed().map(|link| format!("f{link}_")).collect();
        format!("{family}_d{}_{failed}{index}", self.0)
    }

    fn arc(self, family: &str, from: NodeId, to: NodeId) -> String {
        self.name(family, format_args!("{from}_{to}"))
    }

    /// The variables whose sum is 1 where the demand has bandwidth on the lightpath: reserved, or else borrowed.
    fn holds(self, lightpath: usize) -> Vec<String> {
        let mut names = vec![Case(self.0, Scenario::Working).name("work", lightpath)];
        names.extend((self.1 != Scenario::Working).then(|| self.name("spare", lightpath)));
        names
    }
}

impl Model<'_> {
    pub(super) fn constrain(&self, file: &mut LpFile) -> io::Result<()> {
        self.count_lightpaths(file)?;
        if self.assigns_wavelengths {
            self.assign_wavelengths(file)?;
        }
        for scenario in self.scenarios() {
            if self.capacity_binds || scenario == Scenario::Working {
                self.limit_bandwidth(file, scenario)?;
                self.cover_terminals(file, scenario)?;
            }
            for case in self.demands.iter().map(|&demand| Case(demand, scenario)) {
                match scenario {
                    _ if self.is_cut_off(case) => {}
                    Scenario::Working => self.route_working(file, case)?,
                    _ if !self.capacity_binds => self.send_flow(file, case, |one| vec![lit(one)], "<= 0")?,
                    Scenario::WithRisk(_) => unreachable!("SHIM"),
                    Scenario::Single(_) => self.route_single(file, case)?,
                    Scenario::Double(first, second) => self.route_double(file, case, first, second)?,
                }
            }
        }
        Ok(())
    }

    fn terminals(&self, case: Case) -> [NodeId; 2] {
        self.instance.demands[case.0.index()].terminals
    }

    fn is_cut_off(&self, case: Case) -> bool {
        self.cuts.parts(self.terminals(case), case.1.failed())
    }

    fn surviving(&self, scenario: Scenario) -> impl Iterator<Item = usize> + Clone {
        self.lightpaths().filter(move |&lightpath| self.survives(lightpath, scenario))
    }

    /// The pairs of nodes that lightpaths can still join, with those lightpaths.
    fn hops(&self, scenario: Scenario) -> Vec<([NodeId; 2], Vec<usize>)> {
        let left = |all: &[usize]| all.iter().copied().filter(|&one| self.survives(one, scenario)).collect();
        let hops = self.joining.iter().map(|(&ends, all)| (ends, left(all)));
        hops.filter(|(_, left): &(_, Vec<usize>)| !left.is_empty()).collect()
    }

    fn count_lightpaths(&self, file: &mut LpFile) -> io::Result<()> {
        file.declare_integer(TOTAL.into());
        file.require("total", times(-1, self.lightpaths().map(lit)).chain([(1, TOTAL.into())]), "= 0")?;
        for lightpath in self.lightpaths() {
            file.declare_binary(lit(lightpath));
            if lightpath % self.copies > 0 {
                file.require("order", [(1, lit(lightpath)), (-1, lit(lightpath - 1))], "<= 0")?;
            }
        }
        Ok(())
    }

    fn assign_wavelengths(&self, file: &mut LpFile) -> io::Result<()> {
        let colour = |walk: usize, wavelength: u32| format!("colour_{walk}_{wavelength}");
        for walk in 0..self.walks.len() {
            let colours = (0..self.instance.wavelengths).map(|wavelength| colour(walk, wavelength));
            colours.clone().for_each(|name| file.declare_binary(name));
            let copies = (walk * self.copies..).take(self.copies).map(lit);
            file.require("assign", times(1, colours).chain(times(-1, copies)), "= 0")?;
        }
        for link in &self.links {
            for wavelength in 0..self.instance.wavelengths {
                let over = (0..self.walks.len()).filter(|&walk| self.walks[walk].links.contains(link));
                file.require("clash", times(1, over.map(|walk| colour(walk, wavelength))), "<= 1")?;
            }
        }
        Ok(())
    }

    /// A demand that is cut off borrows nothing, but its working bandwidth stays reserved.
    fn limit_bandwidth(&self, file: &mut LpFile, scenario: Scenario) -> io::Result<()> {
        for lightpath in self.surviving(scenario) {
            let mut load = vec![(-(self.instance.capacity.0 as i64), lit(lightpath))];
            for &demand in &self.demands {
                let case = Case(demand, scenario);
                let held = if self.is_cut_off(case) { Case(demand, Scenario::Working) } else { case }
                    .holds(lightpath);
                held.iter().for_each(|name| file.declare_binary(name.clone()));
                file.require("lit", times(1, held.clone()).chain([(-1, lit(lightpath))]), "<= 0")?;
                load.extend(times(self.instance.demands[demand.index()].volume.0 as i64, held));
            }
            file.require("capacity", load, "<= 0")?;
        }
        Ok(())
    }

    /// Implied by the other constraints for whole numbers, but it spares the solver most of its search.
    fn cover_terminals(&self, file: &mut LpFile, scenario: Scenario) -> io::Result<()> {
        let mut volumes: BTreeMap<NodeId, u64> = BTreeMap::new();
        for case in
            self.demands.iter().map(|&demand| Case(demand, scenario)).filter(|&case| !self.is_cut_off(case))
        {
            for terminal in self.terminals(case) {
                *volumes.entry(terminal).or_default() += self.instance.demands[case.0.index()].volume.0;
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
        let (hops, [source, target]) = (self.hops(case.1), self.terminals(case));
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

    /// The reserved lightpaths join the terminals. They have at most two links at a node, and one at a terminal.
    fn route_working(&self, file: &mut LpFile, case: Case) -> io::Result<()> {
        self.send_flow(file, case, |lightpath| case.holds(lightpath), "<= 0")?;
        for node in NodeId::all(self.instance.nodes.len()) {
            let touching = self.lightpaths().filter_map(|lightpath| {
                let links = self.walk(lightpath).links.iter();
                let count =
                    links.filter(|link| self.instance.links[link.index()].ends.contains(&node)).count();
                (count > 0).then(|| (count as i64, case.name("work", lightpath)))
            });
            let limit = if self.terminals(case).contains(&node) { "<= 1" } else { "<= 2" };
            file.require("elementary", touching, limit)?;
        }
        Ok(())
    }

    /// The route after one failure decides which second failures move the demand, so it is modelled exactly, loops
    /// and all: its lightpaths carry a whole flow, and a second flow ties each of them to the source.
    fn route_single(&self, file: &mut LpFile, case: Case) -> io::Result<()> {
        let on = |lightpath: usize| case.name("on", lightpath);
        self.send_flow(file, case, |lightpath| vec![on(lightpath)], "= 0")?;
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
        for node in NodeId::all(nodes).filter(|&node| node != self.terminals(case)[0]) {
            let outflow = Self::outflow(case, "tie", &hops, node);
            file.require("reach", outflow.into_iter().chain([(1, case.name("met", node))]), "= 0")?;
        }
        Ok(())
    }

    /// The demand holds some route, and all of its earlier one unless the second failure hits that.
    fn route_double(&self, file: &mut LpFile, case: Case, first: LinkId, second: LinkId) -> io::Result<()> {
        self.send_flow(file, case, |lightpath| case.holds(lightpath), "<= 0")?;
        let before = Case(case.0, Scenario::Single(first));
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
