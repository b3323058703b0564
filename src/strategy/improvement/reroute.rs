//! Moves working traffic without changing a lightpath, which evens out the links and frees room.

use rand::seq::IndexedRandom;

use super::Proposal;
use super::draw::Draw;
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted(
        "reroute",
        "Give a group, or several with the same terminals, another working route",
        [3.0, 0.0],
        propose,
    )
}

fn propose(draw: &mut Draw<'_>) -> Option<Proposal> {
    let on = draw.mostly_needy_end()?.lightpath;
    let group = draw.layout.groups_on(on).choose(draw.random).copied().unwrap_or_else(|| draw.any_group());
    Some(Proposal { reroute: draw.with_siblings(group)?, ..Proposal::default() })
}
