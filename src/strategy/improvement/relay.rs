//! The same ends on other links, so that fewer lightpaths fail together.

use super::Proposal;
use super::draw::{Draw, trade};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("relay", "Lay a lightpath on other links, with its traffic", [1.5, 0.0], propose)
}

fn propose(draw: &mut Draw<'_>) -> Option<Proposal> {
    let end = draw.mostly_needy_end()?;
    Some(trade(&[end], &[[end.near, end.far]]))
}
