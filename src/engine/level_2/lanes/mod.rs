//! Plans hundreds of level-2 scenarios at once, each as one bit of a wide word, its *lane*.
//!
//! The scenarios that share a second event form a *row*, and move mostly the same groups. `tiling` cuts a row into tiles
//! of 512 first events, and `pass` does route reuse for a whole tile. `search` can add routes on the way.

mod pass;
mod passes;
mod rooms;
mod search;
mod set;
mod tables;
mod tiling;

pub use pass::NoSupply;
pub use passes::{Batch, Passes};
pub use search::{LaneSearch, LitArcs, RowSupply};
pub use set::Lanes;
pub use tables::Tables;
pub use tiling::Tiling;
