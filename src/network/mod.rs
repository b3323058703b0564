//! The problem: a fibre network, its demands, and which failures part which nodes.

mod contradictions;
mod cuts;
mod events;
pub mod exposure;
pub mod generate;
pub(crate) mod ids;
mod instance;
pub mod limits;
mod mean_load;
mod scenario;
mod shortest_paths;
mod site_failures;
mod stretch;
mod topology;
mod units;

pub use contradictions::{Subject, contradictions};
pub use cuts::Cuts;
pub use events::Events;
pub use ids::{DemandId, EventId, LightpathId, LinkId, NodeId, unordered};
pub use instance::{
    DEFAULT_CAPACITY, DEFAULT_REACH, DEFAULT_WAVELENGTHS, Demand, Instance, InstanceError, Lightpath, Link,
    Node, Position, Risk,
};
pub use mean_load::mean_load;
pub use scenario::{Failure, Scenario};
pub use shortest_paths::ShortestPaths;
pub use site_failures::SiteFailures;
pub use stretch::{check_stretch, limit_stretch};
pub use topology::{Neighbour, Topology};
pub use units::{Mbps, Metres};
