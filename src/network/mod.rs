//! The problem: a fibre network, its demands, and which failures part which nodes.

mod cuts;
pub mod generate;
pub(crate) mod ids;
mod instance;
pub mod limits;
mod scenario;
mod topology;
mod units;

pub use cuts::{Cuts, Exposure, PairedCuts};
pub use ids::{DemandId, LinkId, NodeId};
pub use instance::{Demand, Instance, InstanceError, Link, Node, Position};
pub use scenario::Scenario;
pub use topology::{Neighbour, Topology};
pub use units::{Mbps, Metres};
