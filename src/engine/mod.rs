//! What every planner stands on: the paper's construction, the negotiated one, and improvement.
//!
//! Each module builds only on those above it in this list.
//!
//! | Module | Holds |
//! |---|---|
//! | `vector`, `prefetch`, `per_thread` | the means of speed: vector instructions, hints to the cache, memory for each thread |
//! | `costs`, `problem`, `groups`, `twins` | what is given: the table of arcs, the instance and strategies, the demands' groups, the events to plan |
//! | `optical` | the lit lightpaths, the free wavelengths, and what working routes reserve |
//! | `pool`, `route_index`, `earlier` | the routes made so far, an index of those that may fit each group, and those of an earlier plan |
//! | `residual` | the room on each lightpath in one scenario |
//! | `state`, `assembly` | the plan so far, and the way from it to a finished plan and back |
//! | `scenario`, `turns` | one open scenario, with the groups that must move, and their order |
//! | `start` | the state with what is installed and pinned |
//! | `search` | the paper's Algorithm 2, and the quick search |
//! | `reuse` | the paper's Algorithm 3 |
//! | `shortening` | shorter routes over what is lit |
//! | `planner` | what it takes to plan a scenario: `router` does it by reuse and search, `negotiation` by negotiation |
//! | `level_2` | the full pass over all level-2 scenarios, with the paper's Algorithms 4 to 6 for several threads, or by rows |

mod assembly;
mod costs;
mod earlier;
mod error;
mod groups;
mod level_2;
mod negotiation;
mod observer;
mod optical;
mod per_thread;
mod planner;
mod pool;
mod prefetch;
mod problem;
mod residual;
mod reuse;
mod route_index;
mod router;
mod scenario;
mod search;
mod shortening;
mod start;
mod state;
mod statistics;
mod turns;
pub mod twins;
mod vector;

pub use assembly::{pruned_plan, state_of, whole_plan};
pub use error::{Result, SolveError};
pub use groups::Groups;
pub use level_2::FullPass;
pub use level_2::schedule::Schedule;
pub use negotiation::Negotiator;
pub use negotiation::level_1::rearrange_level_1;
pub use negotiation::terminals::{failures_at_terminals, has_room, links_in_use, margins};
pub use observer::{Observer, Phase, Silent, check_in};
pub use optical::OpticalNetwork;
pub use planner::{Guarantee, Planner};
pub use pool::UNPLANNED;
pub use problem::{Bandwidth, Problem};
pub use router::Router;
pub use scenario::{OpenScenario, listed_in};
pub use search::audit::{Audit, Auditor, Reference};
pub use search::lost_route::LostRoute;
pub use search::path::Path;
pub use search::query::Query;
pub use shortening::{open_as_planned, shorten_singles, shorten_working, take_shorter};
pub use start::{HeldRoom, starting_state};
pub use state::PlanState;
pub use statistics::{MoveTally, Seconds, Statistics, timed};
pub use vector::Bits;
