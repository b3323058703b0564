//! A plan as its users read it: a summary, the routes of a scenario, tables, and maps.
//!
//! Views need a plan whose ids are in range, as the solver and the readers give. They do not need a valid one.

mod changes;
pub mod export;
mod itinerary;
pub mod lookup;
pub mod map;
mod route;
mod shown;
mod summary;
mod usage;

pub use route::RouteReport;
pub use shown::Shown;
pub use summary::Summary;
