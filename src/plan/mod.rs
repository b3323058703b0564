//! What a solution is.

mod doubles;
pub mod file;
pub mod listing;
mod model;
mod precedent;

pub use crate::network::{Lightpath, LightpathId};
pub use doubles::{Doubles, Row};
pub use model::{Group, GroupId, Move, Plan, Route, RouteId};
pub use precedent::Precedent;
