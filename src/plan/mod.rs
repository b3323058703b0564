//! What a solution is.

mod doubles;
pub mod file;
pub mod listing;
mod model;

pub use doubles::{Doubles, Row};
pub use model::{Group, GroupId, Lightpath, LightpathId, Move, Plan, Route, RouteId};
