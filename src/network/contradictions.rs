//! The risks, taken wavelengths, installed lightpaths and pinned routes that the rest of an instance rules out.

use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};

use super::{
    Demand, DemandId, Instance, Lightpath, LightpathId, LinkId, Mbps, Metres, NodeId, ShortestPaths,
};
use crate::text::printable;

/// One reason why an instance cannot be planned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contradiction {
    pub subject: Subject,
    /// A sentence that names the subject.
    pub cause: String,
}

/// What has to change, or go, for a contradiction to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Link(LinkId),
    Risk(usize),
    Installed(LightpathId),
    Demand(DemandId),
}

/// All contradictions, in the order of [`Subject`].
///
/// Of two lightpaths that clash, or of demands that overfill one, the later is blamed, and so is a demand that is pinned to a
/// blamed lightpath. So the lightpaths and pins that are not blamed agree with each other.
pub fn contradictions(instance: &Instance) -> Vec<Contradiction> {
    let mut found = Vec::new();
    let mut blame = |subject, name: &str, cause: String| {
        let noun = match subject {
            Subject::Link(_) => "link",
            Subject::Risk(_) => "risk",
            Subject::Installed(_) => "installed lightpath",
            Subject::Demand(_) => "demand",
        };
        found.push(Contradiction { subject, cause: format!("{noun} {} {cause}", printable(name)) });
    };
    let mut links_are_sound = true;
    for (id, link) in LinkId::all(instance.links.len()).zip(&instance.links) {
        let mut blame = |cause| blame(Subject::Link(id), &link.name, cause);
        if !instance.joins(link.ends) || link.length > Metres::MAX {
            links_are_sound = false;
            blame(format!("must join two different nodes and be at most {} long", Metres::MAX));
        }
        if let Some(&wavelength) = link.taken.iter().find(|&&taken| taken >= instance.wavelengths) {
            blame(format!("has wavelength {wavelength} taken, {}", but_wavelengths_end(instance)));
        } else if !link.taken.is_sorted_by(|a, b| a < b) {
            blame("must list its taken wavelengths in ascending order, each once".to_owned());
        }
    }
    for (index, risk) in instance.risks.iter().enumerate() {
        let mut blame = |cause| blame(Subject::Risk(index), &risk.name, cause);
        if let Some(link) = risk.links.iter().find(|link| link.index() >= instance.links.len()) {
            blame(format!("takes down link {link}, which does not exist"));
        }
        if let Some(node) = risk.nodes.iter().find(|node| node.index() >= instance.nodes.len()) {
            blame(format!("takes down node {node}, which does not exist"));
        }
    }
    // No path can be followed over links that lead nowhere.
    if !links_are_sound {
        return found;
    }
    let mut accepted = Accepted::new(instance);
    for (id, lightpath) in LightpathId::all(instance.installed.len()).zip(&instance.installed) {
        for cause in accepted.install(id, lightpath) {
            blame(Subject::Installed(id), &id.to_string(), cause);
        }
    }
    for (id, demand) in DemandId::all(instance.demands.len()).zip(&instance.demands) {
        let mut blame = |cause| blame(Subject::Demand(id), &demand.name, cause);
        if demand.survive > 2 {
            blame(format!("can survive 0, 1 or 2 events, not {}", demand.survive));
        }
        if demand.max_length.max(demand.max_working_length) > Some(Metres::MAX) {
            blame(format!("must have limits on length of at most {}", Metres::MAX));
        }
        if let Some(Err(cause)) = demand.working.as_ref().map(|route| accepted.pin(demand, route)) {
            blame(cause);
        }
    }
    found
}

fn but_wavelengths_end(instance: &Instance) -> String {
    format!("but the wavelengths count from 0 to {}", instance.wavelengths.saturating_sub(1))
}

/// The lightpaths and pins that have been found sound so far.
struct Accepted<'a> {
    instance: &'a Instance,
    /// Which lightpath has a wavelength on a link.
    holders: HashMap<(LinkId, u32), LightpathId>,
    /// By installed lightpath: its nodes from end to end, if it is sound, and what is pinned to it.
    walks: Vec<Option<Vec<NodeId>>>,
    loads: Vec<Mbps>,
    paths: OnceCell<ShortestPaths<'a>>,
}

impl<'a> Accepted<'a> {
    fn new(instance: &'a Instance) -> Self {
        let (walks, loads) = (vec![None; instance.installed.len()], vec![Mbps(0); instance.installed.len()]);
        Self { instance, holders: HashMap::default(), walks, loads, paths: OnceCell::new() }
    }

    /// Keeps the lightpath, or gives all that speaks against it.
    fn install(&mut self, id: LightpathId, lightpath: &Lightpath) -> Vec<String> {
        let (instance, Lightpath { wavelength, links }) = (self.instance, lightpath);
        let walk = match self.walk(lightpath) {
            Ok(walk) => walk,
            Err(cause) => return vec![cause],
        };
        let name = |link: &LinkId| printable(&instance.links[link.index()].name);
        let (mut causes, length) = (Vec::new(), instance.length_of(links.iter().copied()));
        if length > instance.reach {
            causes.push(format!("is {length} long, beyond the reach of {}", instance.reach));
        }
        if *wavelength >= instance.wavelengths {
            causes.push(format!("is on wavelength {wavelength}, {}", but_wavelengths_end(instance)));
        }
        if let Some(link) = links.iter().find(|link| instance.links[link.index()].taken.contains(wavelength))
        {
            causes.push(format!("is on wavelength {wavelength}, which is taken on link {}", name(link)));
        }
        let holder = |link| Some((name(link), self.holders.get(&(*link, *wavelength))?));
        if let Some((link, other)) = links.iter().find_map(holder) {
            causes.push(format!(
                "shares wavelength {wavelength} on link {link} with installed lightpath {other}"
            ));
        }
        if causes.is_empty() {
            self.holders.extend(links.iter().map(|&link| ((link, *wavelength), id)));
            self.walks[id.index()] = Some(walk);
        }
        causes
    }

    fn walk(&self, lightpath: &Lightpath) -> Result<Vec<NodeId>, String> {
        let (instance, mut met) = (self.instance, HashSet::default());
        if lightpath.links.is_empty() {
            return Err("has no links".to_owned());
        }
        for &id in &lightpath.links {
            let link = instance.links.get(id.index());
            let link = link.ok_or_else(|| format!("uses link {id}, which does not exist"))?;
            if !met.insert(id) {
                return Err(format!("uses link {} twice", printable(&link.name)));
            }
        }
        let start = lightpath.start(instance);
        let (mut walk, mut at) = (vec![start], start);
        for link in lightpath.links.iter().map(|link| &instance.links[link.index()]) {
            if !link.ends.contains(&at) {
                return Err("is broken: list its links in order, from one end to the other".to_owned());
            }
            at = link.opposite(at);
            walk.push(at);
        }
        if at == start { Err("ends where it starts".to_owned()) } else { Ok(walk) }
    }

    /// Keeps the demand on its route, or gives the first thing that speaks against that.
    fn pin(&mut self, demand: &Demand, route: &[LightpathId]) -> Result<(), String> {
        self.check_shape(demand.terminals, route)?;
        let instance = self.instance;
        let links = route.iter().flat_map(|id| &instance.installed[id.index()].links);
        let length = instance.length_of(links.copied());
        let is_lifted = |limit: Metres| {
            let paths = self.paths.get_or_init(|| ShortestPaths::new(instance));
            paths.between(demand.terminals, &[]).is_none_or(|shortest| shortest > limit)
        };
        let limits = [demand.max_working_length, demand.max_length].into_iter().flatten();
        if let Some(limit) = limits.filter(|&limit| length > limit && !is_lifted(limit)).min() {
            return Err(format!("is pinned to a route of {length}, above its limit of {limit}"));
        }
        let room = |id: &LightpathId| Mbps(instance.capacity.0 - self.loads[id.index()].0);
        if let Some(full) = route.iter().find(|id| room(id) < demand.volume) {
            return Err(format!(
                "overfills installed lightpath {full}: it needs {}, and the demands before it leave {}",
                demand.volume,
                room(full)
            ));
        }
        route.iter().for_each(|id| self.loads[id.index()] += demand.volume);
        Ok(())
    }

    fn check_shape(&self, terminals: [NodeId; 2], route: &[LightpathId]) -> Result<(), String> {
        let (mut walks, mut used) = (Vec::new(), HashSet::default());
        for id in route {
            match self.walks.get(id.index()) {
                None => return Err(format!("is pinned to installed lightpath {id}, which does not exist")),
                Some(None) => {
                    return Err(format!("is pinned to installed lightpath {id}, which is not valid"));
                }
                Some(_) if !used.insert(id) => {
                    return Err(format!("is pinned to installed lightpath {id} twice"));
                }
                Some(Some(walk)) => walks.push(walk),
            }
        }
        let follow = |[from, to]: [NodeId; 2]| {
            let mut nodes = vec![from];
            for walk in &walks {
                match nodes.last() {
                    at if at == walk.first() => nodes.extend(&walk[1..]),
                    at if at == walk.last() => nodes.extend(walk.iter().rev().skip(1)),
                    _ => return None,
                }
            }
            (nodes.last() == Some(&to) && !walks.is_empty()).then_some(nodes)
        };
        let nodes = follow(terminals).or_else(|| follow([terminals[1], terminals[0]]));
        let nodes =
            nodes.ok_or("is pinned to lightpaths that do not lead from one of its ends to the other")?;
        let mut met = HashSet::default();
        match nodes.into_iter().find(|&node| !met.insert(node)) {
            Some(node) => Err(format!(
                "is pinned to a route that meets node {} twice",
                printable(&self.instance.nodes[node.index()].name)
            )),
            None => Ok(()),
        }
    }
}
