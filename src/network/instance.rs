//! An instance of the problem, and what makes one valid.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::{LightpathId, LinkId, Mbps, Metres, NodeId, contradictions, limits, unordered};
use crate::text::printable;

/// A fibre network with the traffic that it must carry.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The name in tables and summaries.
    pub name: String,
    /// Wavelengths on each link.
    pub wavelengths: u32,
    /// What one wavelength carries.
    pub capacity: Mbps,
    /// The longest that a lightpath may be.
    pub reach: Metres,
    /// The sites.
    pub nodes: Vec<Node>,
    /// The fibres. Parallel links are distinct and fail separately.
    pub links: Vec<Link>,
    /// The traffic, each demand at most one wavelength.
    pub demands: Vec<Demand>,
    /// What can fail besides single links.
    pub risks: Vec<Risk>,
    /// The lightpaths that exist. They are the first of every plan, which may fill them.
    pub installed: Vec<Lightpath>,
}

/// A site.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// The user's name for it.
    pub name: String,
    /// Where to draw it.
    pub position: Option<Position>,
}

/// A place on a drawing.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Position {
    /// On a plane, in any unit.
    Planar {
        /// To the right.
        x: f64,
        /// Upwards.
        y: f64,
    },
    /// On the Earth, in degrees.
    Geographic {
        /// East of Greenwich.
        longitude: f64,
        /// North of the equator.
        latitude: f64,
    },
}

/// A fibre, usable in both directions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The user's name for it.
    pub name: String,
    /// Two different nodes.
    pub ends: [NodeId; 2],
    /// Its length.
    pub length: Metres,
    /// The wavelengths that no lightpath may use here, ascending.
    pub taken: Vec<u32>,
}

/// Traffic between two nodes, in both directions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Demand {
    /// The user's name for it.
    pub name: String,
    /// Two different nodes.
    pub terminals: [NodeId; 2],
    /// Above zero, and at most the capacity of a wavelength.
    pub volume: Mbps,
    /// Its protection class: the number of events that it must survive, which is 0, 1 or 2.
    pub survive: u8,
    /// The longest that its route may be. This is lifted in a scenario that leaves no path so short.
    pub max_length: Option<Metres>,
    /// The same for its working route alone.
    pub max_working_length: Option<Metres>,
    /// If it is pinned: its working route, over installed lightpaths, from either terminal.
    pub working: Option<Vec<LightpathId>>,
}

/// Things that fail as one, such as the fibres in a duct or all links of a site.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Risk {
    /// The user's name for it.
    pub name: String,
    /// Links that it takes down.
    pub links: Vec<LinkId>,
    /// Nodes, all of whose links it takes down.
    pub nodes: Vec<NodeId>,
    /// Whether it is planned for as the only failure, and never as one of two.
    pub alone: bool,
}

/// One wavelength, lit from one node to another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lightpath {
    /// Counted from 0.
    pub wavelength: u32,
    /// From one end to the other.
    pub links: Vec<LinkId>,
}

/// The wavelengths on a link in the paper's instances.
pub const DEFAULT_WAVELENGTHS: u32 = 120;
/// The capacity of a wavelength in the paper's instances, in Gbps.
pub const DEFAULT_CAPACITY: f64 = 100.0;
/// The one reach at which the paper solves all its networks, in km.
pub const DEFAULT_REACH: f64 = 600.0;

/// Why an instance cannot be solved as it stands.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct InstanceError(String);

impl Node {
    /// A node without a position.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), position: None }
    }
}

impl Link {
    /// A link between two different nodes.
    pub fn new(name: impl Into<String>, ends: [NodeId; 2], length: Metres) -> Self {
        Self { name: name.into(), ends, length, taken: Vec::new() }
    }

    /// The end that is not `end`.
    #[inline]
    pub fn opposite(&self, end: NodeId) -> NodeId {
        if self.ends[0] == end { self.ends[1] } else { self.ends[0] }
    }
}

impl Demand {
    /// A demand between two different nodes, which must survive two events and may take any route.
    pub fn new(name: impl Into<String>, terminals: [NodeId; 2], volume: Mbps) -> Self {
        Self {
            name: name.into(),
            terminals,
            volume,
            survive: 2,
            max_length: None,
            max_working_length: None,
            working: None,
        }
    }

    /// The terminals with the lower id first: the same for all demands that may share a group.
    pub fn pair(&self) -> [NodeId; 2] {
        unordered(self.terminals)
    }
}

impl Risk {
    /// A risk that may also be one of two failures.
    pub fn new(name: impl Into<String>, links: Vec<LinkId>, nodes: Vec<NodeId>) -> Self {
        Self { name: name.into(), links, nodes, alone: false }
    }
}

impl Lightpath {
    /// A lightpath over `links`, which lead from one of its ends to the other.
    pub fn new(wavelength: u32, links: Vec<LinkId>) -> Self {
        Self { wavelength, links }
    }

    /// The end from which its links lead away, if they form a chain.
    pub(crate) fn start(&self, instance: &Instance) -> NodeId {
        let step = |at: NodeId, link: &LinkId| {
            Some(&instance.links[link.index()])
                .filter(|link| link.ends.contains(&at))
                .map(|link| link.opposite(at))
        };
        let [a, b] = instance.links[self.links[0].index()].ends;
        if self.links.iter().try_fold(a, step).is_some() { a } else { b }
    }

    /// The nodes that it passes, ends included, where its links lead away from `start`.
    pub(crate) fn nodes_from(&self, start: NodeId, instance: &Instance) -> Vec<NodeId> {
        let mut nodes = Vec::with_capacity(self.links.len() + 1);
        nodes.push(start);
        for (step, link) in self.links.iter().enumerate() {
            nodes.push(instance.links[link.index()].opposite(nodes[step]));
        }
        nodes
    }

    pub(crate) fn nodes(&self, instance: &Instance) -> Vec<NodeId> {
        self.nodes_from(self.start(instance), instance)
    }
}

impl Instance {
    /// An instance with the paper's equipment: 120 wavelengths of 100 Gbps, and a reach of 600 km.
    pub fn new(name: impl Into<String>, nodes: Vec<Node>, links: Vec<Link>, demands: Vec<Demand>) -> Self {
        let capacity = Mbps::from_gbps(DEFAULT_CAPACITY).unwrap_or_default();
        let reach = Metres::from_km(DEFAULT_REACH).unwrap_or_default();
        Self {
            name: name.into(),
            wavelengths: DEFAULT_WAVELENGTHS,
            capacity,
            reach,
            nodes,
            links,
            demands,
            risks: Vec::new(),
            installed: Vec::new(),
        }
    }

    /// Whether a lightpath can use the link. One beyond the reach still counts as a link that can fail.
    pub fn is_usable(&self, link: LinkId) -> bool {
        self.links[link.index()].length <= self.reach
    }

    /// The length of all of `links`.
    pub(crate) fn length_of(&self, links: impl IntoIterator<Item = LinkId>) -> Metres {
        links.into_iter().map(|link| self.links[link.index()].length).sum()
    }

    /// Whether it has anything that version 1 of the instance format cannot hold.
    pub(crate) fn needs_version_2(&self) -> bool {
        let is_special = |demand: &Demand| {
            demand.survive != 2
                || demand.max_length.or(demand.max_working_length).is_some()
                || demand.working.is_some()
        };
        !(self.risks.is_empty() && self.installed.is_empty())
            || self.links.iter().any(|link| !link.taken.is_empty())
            || self.demands.iter().any(is_special)
    }

    /// Adds risks. One whose name is taken gets `#2`, `#3` and so on after it.
    pub(crate) fn add_risks(&mut self, risks: Vec<Risk>) {
        let mut names: HashSet<String> = self.risks.iter().map(|risk| risk.name.clone()).collect();
        for risk in risks {
            let numbered = (2..).map(|number| format!("{}#{number}", risk.name));
            let name =
                [risk.name.clone()].into_iter().chain(numbered).find(|name| names.insert(name.clone()));
            self.risks.push(Risk { name: name.unwrap_or_default(), ..risk });
        }
    }

    /// Whether these are two different nodes of the instance.
    pub(super) fn joins(&self, [a, b]: [NodeId; 2]) -> bool {
        a != b && a.max(b).index() < self.nodes.len()
    }

    /// Checks the limits on size, all that the fields' documentation promises, and that no fields contradict each other.
    pub fn validate(&self) -> Result<(), InstanceError> {
        const SHOWN: usize = 20;
        self.check_ranges()?;
        let found = contradictions(self);
        let mut causes: Vec<String> = found.iter().take(SHOWN).map(|found| found.cause.clone()).collect();
        causes.extend((found.len() > SHOWN).then(|| format!("and {} more", found.len() - SHOWN)));
        if causes.is_empty() { Ok(()) } else { Err(InstanceError(causes.join("; "))) }
    }

    /// Checks the sizes, the equipment, and each demand's terminals and volume.
    pub(crate) fn check_ranges(&self) -> Result<(), InstanceError> {
        let refuse = |cause: String| Err(InstanceError(cause));
        for (what, count, limit) in [
            ("nodes", self.nodes.len(), limits::NODES),
            ("links", self.links.len(), limits::LINKS),
            ("demands", self.demands.len(), limits::DEMANDS),
            ("risks", self.risks.len(), limits::RISKS),
        ] {
            if count > limit {
                return refuse(format!("the instance has {count} {what}; at most {limit} are supported"));
            }
        }
        if !(1..=limits::WAVELENGTHS).contains(&self.wavelengths) {
            return refuse(format!(
                "wavelengths must be 1 to {}, not {}",
                limits::WAVELENGTHS,
                self.wavelengths
            ));
        }
        if !(Mbps(1)..=limits::CAPACITY).contains(&self.capacity) {
            return refuse(format!(
                "the capacity must be 0.001 to {}, not {}",
                limits::CAPACITY,
                self.capacity
            ));
        }
        if self.reach > Metres::MAX {
            return refuse(format!("the reach must be at most {}", Metres::MAX));
        }
        let fits = |volume: Mbps| (Mbps(1)..=self.capacity).contains(&volume);
        if let Some(demand) =
            self.demands.iter().find(|demand| !self.joins(demand.terminals) || !fits(demand.volume))
        {
            let name = printable(&demand.name);
            return refuse(format!(
                "demand {name} must join two different nodes, with 0.001 to {}",
                self.capacity
            ));
        }
        Ok(())
    }
}
