//! Lightpaths and routes in the direction of travel, by the user's names.

use serde::Serialize;

use crate::network::{Demand, Failure, Instance, LinkId, Metres, NodeId};
use crate::plan::{LightpathId, Plan, RouteId};

/// A lightpath walked from one of its ends.
pub struct Leg {
    pub lightpath: LightpathId,
    /// One more than the links.
    pub nodes: Vec<NodeId>,
    pub links: Vec<LinkId>,
}

/// A [`Leg`] by name.
#[derive(Serialize)]
pub struct NamedLeg<'a> {
    pub lightpath: LightpathId,
    pub installed: bool,
    pub wavelength: u32,
    pub length_km: f64,
    pub nodes: Vec<&'a str>,
    pub links: Vec<&'a str>,
}

impl Leg {
    /// In the order in which the plan lists its links.
    pub fn new(plan: &Plan, lightpath: LightpathId) -> Self {
        let stored = &plan.lightpaths[lightpath.index()];
        Self { lightpath, nodes: stored.nodes(&plan.instance), links: stored.links.clone() }
    }

    pub fn ends(&self) -> [NodeId; 2] {
        [self.nodes[0], self.nodes[self.links.len()]]
    }

    pub fn named<'a>(&self, plan: &'a Plan) -> NamedLeg<'a> {
        let instance = &plan.instance;
        let links = self.links.iter().map(|link| &instance.links[link.index()]);
        NamedLeg {
            lightpath: self.lightpath,
            installed: plan.is_installed(self.lightpath),
            wavelength: plan.lightpaths[self.lightpath.index()].wavelength,
            length_km: links.clone().map(|link| link.length).sum::<Metres>().km(),
            nodes: self.nodes.iter().map(|node| instance.nodes[node.index()].name.as_str()).collect(),
            links: links.map(|link| link.name.as_str()).collect(),
        }
    }
}

/// The legs of `route` from `origin`, one of its ends; none for [`RouteId::CUT_OFF`].
pub fn legs(plan: &Plan, route: RouteId, origin: NodeId) -> Vec<NamedLeg<'_>> {
    let mut legs: Vec<Leg> =
        plan.lightpaths_of(route).iter().map(|&lightpath| Leg::new(plan, lightpath)).collect();
    let step = |at: NodeId, leg: &Leg| match leg.ends() {
        [near, far] | [far, near] if near == at => Some(far),
        _ => None,
    };
    if legs.iter().try_fold(origin, step).is_none() {
        legs.reverse();
    }
    let mut at = origin;
    for leg in &mut legs {
        if leg.nodes[0] != at {
            leg.nodes.reverse();
            leg.links.reverse();
        }
        at = leg.ends()[1];
    }
    legs.iter().map(|leg| leg.named(plan)).collect()
}

/// The names of the ends of a link, or of the terminals of a demand.
pub fn names(instance: &Instance, nodes: [NodeId; 2]) -> [&str; 2] {
    nodes.map(|node| instance.nodes[node.index()].name.as_str())
}

/// The names of the links and risks that have failed, in order.
pub fn failed_names(instance: &Instance, failure: Failure) -> Vec<&str> {
    failure.events().map(|event| instance.event_name(event)).collect()
}

/// A route's length over that of the shortest path in the same scenario, or 1 where that is 0 km.
pub fn stretch(length: Metres, shortest: Metres) -> f64 {
    if shortest.0 == 0 { 1.0 } else { length.0 as f64 / shortest.0 as f64 }
}

/// The tightest limit on the length of a demand's route in `failure`.
pub fn length_limit(demand: &Demand, failure: Failure) -> Option<Metres> {
    demand.max_working_length.filter(|_| failure == Failure::None).into_iter().chain(demand.max_length).min()
}
