//! What every planner stands on: the paper's construction, the negotiated one, and improvement.
//!
//! Each module builds only on those above it in this list.
//!
//! | Module | Holds |
//! |---|---|
//! | `problem`, `groups`, `twins` | what is given: the instance and strategies, the demands' groups, the events to plan |
//! | `optical` | the lit lightpaths, the free wavelengths, and what working routes reserve |
//! | `pool` | the routes made so far |
//! | `state`, `assembly` | the plan so far, and the way from it to a finished plan and back |
//! | `residual`, `scenario` | one open scenario: the room on each lightpath, and the groups that must move |
//! | `search` | the paper's Algorithm 2, and the quick search |
//! | `reuse` | the paper's Algorithm 3 |
//! | `planner` | what it takes to plan a scenario: `router` does it by reuse and search, `negotiation` by negotiation |
//! | `sweep` | all level-2 scenarios, with the paper's Algorithms 4 to 6 for several threads |

pub mod assembly;
pub mod error;
pub mod groups;
pub mod negotiation;
pub mod observer;
pub mod optical;
pub mod planner;
pub mod pool;
mod prefetch;
pub mod problem;
pub mod residual;
pub mod reuse;
pub mod router;
pub mod scenario;
pub mod search;
pub mod state;
pub mod statistics;
pub mod sweep;
pub mod twins;
