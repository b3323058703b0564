//! Two for one. A lightpath that was lit for the sake of one end wastes the other; two such ends can go together.

use super::Proposal;
use super::draw::{Draw, trade};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted(
        "merge",
        "Trade two lightpaths that end near each other for one between their far ends",
        [1.0, 3.0],
        propose,
    )
}

fn propose(draw: &mut Draw<'_>) -> Option<Proposal> {
    let one = draw.retry(|draw| draw.mostly_spare_end().filter(|end| draw.is_surplus(end)))?;
    let other =
        draw.retry(|draw| draw.end_near(one, 0, 2).filter(|end| end.far != one.far && draw.is_surplus(end)))?;
    Some(trade(&[one, other], &[[one.far, other.far]]))
}
