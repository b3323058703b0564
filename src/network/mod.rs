//! The problem: a fibre network, its demands, and which failures part which nodes.

mod cuts;
mod events;
pub mod exposure;
pub mod generate;
pub(crate) mod ids;
mod instance;
pub mod limits;
mod scenario;
mod topology;
mod units;

pub use cuts::Cuts;
pub use events::{EventId, Events, Failure};
pub use ids::{DemandId, LinkId, NodeId};
pub use instance::{
    DEFAULT_CAPACITY, DEFAULT_REACH, DEFAULT_WAVELENGTHS, Demand, Instance, InstanceError, Link, Node,
    Position,
};
pub use scenario::Scenario;
pub use topology::{Neighbour, Topology};
pub use units::{Mbps, Metres};
