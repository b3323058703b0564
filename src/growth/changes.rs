//! What must be bought, and what changes, on the way from the earlier plan to the new one.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::Growth;
use crate::network::{Demand, EventId, Failure, Instance, Lightpath, NodeId};
use crate::plan::{GroupId, Plan, RouteId};
use crate::text::{count, listed, printable};

/// The most lightpaths, and the most names in a line, that the text shows.
const LIGHTPATHS_SHOWN: usize = 12;
const NAMES_SHOWN: usize = 6;

#[derive(Debug, Default, Serialize)]
pub struct Changes {
    new_lightpaths: Vec<NewLightpath>,
    /// By node: two for each new lightpath in all.
    new_transponders: BTreeMap<String, usize>,
    /// Installed lightpaths that no route uses, and earlier ones over a link that is gone.
    idle_lightpaths: usize,
    lost_lightpaths: usize,
    /// A demand whose volume has changed is removed and added.
    added_demands: Vec<NamedDemand>,
    removed_demands: Vec<NamedDemand>,
    /// Of the demands in both plans: those that had no route and now have one, those with another working route, and
    /// those that have kept theirs but take another route after some single event.
    kept_demands: usize,
    newly_served: Vec<NamedDemand>,
    moved_working: Vec<NamedDemand>,
    moved_backups: Vec<NamedDemand>,
}

#[derive(Debug, Serialize)]
struct NewLightpath {
    lightpath: usize,
    ends: [String; 2],
    wavelength: u32,
    length_km: f64,
    links: Vec<String>,
}

#[derive(Debug, Serialize)]
struct NamedDemand {
    id: String,
    terminals: [String; 2],
    gbps: f64,
}

impl Changes {
    /// `plan` is for the instance of `growth`.
    pub fn new(growth: &Growth<'_>, plan: &Plan) -> Self {
        let (instance, precedent) = (&plan.instance, &growth.precedent);
        let lightpaths = plan.lightpaths.iter().enumerate().skip(instance.installed.len());
        let mut changes = Self {
            new_lightpaths: lightpaths
                .map(|(id, lightpath)| NewLightpath::new(instance, id, lightpath))
                .collect(),
            idle_lightpaths: idle_lightpaths(plan),
            lost_lightpaths: precedent.lost_lightpaths(),
            ..Self::default()
        };
        for end in changes.new_lightpaths.iter().flat_map(|lightpath| &lightpath.ends) {
            *changes.new_transponders.entry(end.clone()).or_default() += 1;
        }
        changes.compare_demands(growth, plan);
        changes
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::json!(self)
    }

    fn compare_demands(&mut self, growth: &Growth<'_>, plan: &Plan) {
        let (instance, precedent, earlier) = (&plan.instance, &growth.precedent, growth.precedent.plan);
        let is_same =
            |before: RouteId, now: RouteId| match (precedent.installed_route(before), now.if_routed()) {
                (Some(before), Some(now)) => {
                    let now = &plan.routes[now.index()].lightpaths;
                    before == *now || before.iter().rev().eq(now)
                }
                _ => before == RouteId::CUT_OFF && now == RouteId::CUT_OFF,
            };
        let mut backups = vec![Vec::new(); plan.groups.len()];
        for (event, moves) in EventId::all(plan.singles.len()).zip(&plan.singles) {
            moves.iter().for_each(|taken| backups[taken.group.index()].push((event, taken.route)));
        }
        let has_moved = |before: GroupId, &(event, now): &(EventId, RouteId)| {
            precedent.backups(Failure::Single(event))(before).is_some_and(|before| !is_same(before, now))
        };
        for ((demand, before), group) in
            instance.demands.iter().zip(&precedent.groups).zip(plan.groups_by_demand())
        {
            self.kept_demands += usize::from(before.is_some());
            let list = match *before {
                None => &mut self.added_demands,
                Some(before) if !is_same(earlier.working[before.index()], plan.working[group.index()]) => {
                    match earlier.working[before.index()] {
                        RouteId::CUT_OFF => &mut self.newly_served,
                        _ => &mut self.moved_working,
                    }
                }
                Some(before) if backups[group.index()].iter().any(|taken| has_moved(before, taken)) => {
                    &mut self.moved_backups
                }
                Some(_) => continue,
            };
            list.push(NamedDemand::new(instance, demand));
        }
        let mut removed: Vec<Option<&Demand>> = earlier.instance.demands.iter().map(Some).collect();
        growth.earlier_demands.iter().flatten().for_each(|demand| removed[demand.index()] = None);
        self.removed_demands =
            removed.into_iter().flatten().map(|demand| NamedDemand::new(&earlier.instance, demand)).collect();
    }
}

fn idle_lightpaths(plan: &Plan) -> usize {
    let mut is_taken = vec![false; plan.routes.len()];
    let backups =
        plan.singles.iter().flatten().chain(plan.doubles.rows.iter().flat_map(|row| row.all_moves()));
    for route in
        backups.map(|taken| taken.route).chain(plan.working.iter().copied()).filter_map(RouteId::if_routed)
    {
        is_taken[route.index()] = true;
    }
    let mut is_idle = vec![true; plan.lightpaths.len()];
    for (route, _) in plan.routes.iter().zip(is_taken).filter(|&(_, is_taken)| is_taken) {
        route.lightpaths.iter().for_each(|lightpath| is_idle[lightpath.index()] = false);
    }
    is_idle[..plan.instance.installed.len()].iter().filter(|&&is_idle| is_idle).count()
}

fn names(instance: &Instance, nodes: [NodeId; 2]) -> [String; 2] {
    nodes.map(|node| instance.nodes[node.index()].name.clone())
}

impl NewLightpath {
    fn new(instance: &Instance, id: usize, lightpath: &Lightpath) -> Self {
        let links = || lightpath.links.iter().map(|link| &instance.links[link.index()]);
        let nodes = lightpath.nodes(instance);
        Self {
            lightpath: id,
            ends: names(instance, [nodes[0], nodes[nodes.len() - 1]]),
            wavelength: lightpath.wavelength,
            length_km: instance.length_of(lightpath.links.iter().copied()).km(),
            links: links().map(|link| link.name.clone()).collect(),
        }
    }
}

impl fmt::Display for NewLightpath {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { ends: [from, to], wavelength, length_km, links, .. } = self;
        write!(
            out,
            "{from} to {to}: wavelength {wavelength} over {}, {length_km} km",
            listed(links, NAMES_SHOWN)
        )
    }
}

impl NamedDemand {
    fn new(instance: &Instance, demand: &Demand) -> Self {
        Self {
            id: demand.name.clone(),
            terminals: names(instance, demand.terminals),
            gbps: demand.volume.gbps(),
        }
    }
}

impl fmt::Display for Changes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let new = self.new_lightpaths.len();
        let sites: Vec<String> =
            self.new_transponders.iter().map(|(node, number)| format!("{number} at {node}")).collect();
        let mut to_buy = vec![match new {
            0 => "nothing".into(),
            _ => format!(
                "{}, with {}: {}",
                count(new, "lightpath"),
                count(2 * new, "transponder"),
                listed(&sites, NAMES_SHOWN)
            ),
        }];
        to_buy.extend(self.new_lightpaths.iter().take(LIGHTPATHS_SHOWN).map(NewLightpath::to_string));
        to_buy.extend(
            (new > LIGHTPATHS_SHOWN)
                .then(|| format!("and {} more; --json lists them all", new - LIGHTPATHS_SHOWN)),
        );

        let staying = self.kept_demands - self.moved_working.len() - self.newly_served.len();
        let mut changes = vec![format!(
            "{staying} of {} on the same working route",
            count(self.kept_demands, "unchanged demand")
        )];
        for (demands, fate) in [
            (&self.added_demands, "added"),
            (&self.removed_demands, "removed"),
            (&self.newly_served, "served for the first time"),
            (&self.moved_working, "on another working route"),
            (&self.moved_backups, "with another backup route for a single failure"),
        ] {
            let name = |NamedDemand { id, terminals: [from, to], .. }: &NamedDemand| {
                format!("{id} ({from} to {to})")
            };
            let names: Vec<String> = demands.iter().map(name).collect();
            changes.extend(
                (!names.is_empty())
                    .then(|| format!("{} {fate}: {}", names.len(), listed(&names, NAMES_SHOWN / 2))),
            );
        }
        for (lightpaths, fate) in
            [(self.lost_lightpaths, "lost with a link"), (self.idle_lightpaths, "no longer used")]
        {
            changes.extend((lightpaths > 0).then(|| format!("{} {fate}", count(lightpaths, "lightpath"))));
        }

        let labelled =
            |label, texts: Vec<String>| [label].into_iter().chain(std::iter::repeat("")).zip(texts);
        let lines = labelled("To buy", to_buy).chain(labelled("Changes", changes));
        let lines: Vec<String> =
            lines.map(|(label, text)| format!("{label:<15}{}", printable(&text))).collect();
        out.write_str(&lines.join("\n"))
    }
}
