//! No bound: the search spreads evenly from the source.

use super::Bound;
use crate::network::NodeId;
use crate::strategy::{Context, Cost, Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::bound("none", "Zero everywhere", |_| Zero)
}

struct Zero;

impl Bound for Zero {
    fn estimate(&mut self, _context: Context<'_>, _target: NodeId, _costs: &mut [Cost]) -> Result<(), Fault> {
        Ok(())
    }
}
