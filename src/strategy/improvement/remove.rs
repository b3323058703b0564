//! One lightpath fewer, where neither of its ends is needed.

use super::Proposal;
use super::draw::{Draw, End, Prefer, trade};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("remove", "Put out one lightpath", [1.0, 2.0], propose)
}

fn propose(draw: &mut Draw<'_>) -> Option<Proposal> {
    let layout = draw.layout;
    let is_idle = |end: &End| [end.near, end.far].iter().all(|&node| layout.is_surplus(end.lightpath, node));
    Some(trade(&[draw.retry(|draw| draw.any_end(Prefer::Spare).filter(is_idle))?], &[]))
}
