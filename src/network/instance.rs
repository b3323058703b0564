//! An instance of the problem, and what makes one valid.

use serde::{Deserialize, Serialize};

use super::{LinkId, Mbps, Metres, NodeId, limits};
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
        Self { name: name.into(), ends, length }
    }

    /// The end that is not `end`.
    #[inline]
    pub fn opposite(&self, end: NodeId) -> NodeId {
        if self.ends[0] == end { self.ends[1] } else { self.ends[0] }
    }
}

impl Demand {
    /// A demand between two different nodes.
    pub fn new(name: impl Into<String>, terminals: [NodeId; 2], volume: Mbps) -> Self {
        Self { name: name.into(), terminals, volume }
    }

    /// The terminals with the lower id first: the same for all demands that may share a group.
    pub fn pair(&self) -> [NodeId; 2] {
        let [a, b] = self.terminals;
        [a.min(b), a.max(b)]
    }
}

impl Instance {
    /// An instance with the paper's equipment: 120 wavelengths of 100 Gbps, and a reach of 600 km.
    pub fn new(name: impl Into<String>, nodes: Vec<Node>, links: Vec<Link>, demands: Vec<Demand>) -> Self {
        let capacity = Mbps::from_gbps(DEFAULT_CAPACITY).unwrap_or_default();
        let reach = Metres::from_km(DEFAULT_REACH).unwrap_or_default();
        Self { name: name.into(), wavelengths: DEFAULT_WAVELENGTHS, capacity, reach, nodes, links, demands }
    }

    /// Whether a lightpath can use the link. One beyond the reach still counts as a link that can fail.
    pub fn is_usable(&self, link: LinkId) -> bool {
        self.links[link.index()].length <= self.reach
    }

    /// The working scenario, one for each link, and one for each ordered pair of links.
    pub fn scenario_count(&self) -> u64 {
        1 + (self.links.len() as u64).pow(2)
    }

    /// Checks the limits on size, and all that the fields' documentation promises.
    pub fn validate(&self) -> Result<(), InstanceError> {
        let refuse = |cause: String| Err(InstanceError(cause));
        for (what, count, limit) in [
            ("nodes", self.nodes.len(), limits::NODES),
            ("links", self.links.len(), limits::LINKS),
            ("demands", self.demands.len(), limits::DEMANDS),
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
        let joins = |[a, b]: [NodeId; 2]| a != b && a.max(b).index() < self.nodes.len();
        if let Some(link) = self.links.iter().find(|link| !joins(link.ends) || link.length > Metres::MAX) {
            let name = printable(&link.name);
            return refuse(format!(
                "link {name} must join two different nodes and be at most {} long",
                Metres::MAX
            ));
        }
        let fits = |volume: Mbps| (Mbps(1)..=self.capacity).contains(&volume);
        if let Some(demand) =
            self.demands.iter().find(|demand| !joins(demand.terminals) || !fits(demand.volume))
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
