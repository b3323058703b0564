//! Two for two. Every node keeps its number of ends, so this works where none can be spared.

use super::Proposal;
use super::draw::{Draw, trade};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("swap", "Let two lightpaths that end near each other exchange ends", [1.0, 0.0], propose)
}

fn propose(draw: &mut Draw<'_>) -> Option<Proposal> {
    let one = draw.mostly_spare_end()?;
    let other = draw.end_near(one, 1, 4)?;
    Some(trade(&[one, other], &[[one.far, other.near], [other.far, one.near]]))
}
