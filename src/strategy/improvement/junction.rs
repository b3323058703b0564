//! Changes the nodes at which working routes change lightpaths: one fewer, one elsewhere, or one more.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Proposal;
use super::draw::{Draw, Prefer, trade};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted(
        "junction",
        "Splice two lightpaths, move the node at which they meet, or cut one in two",
        [1.2, 0.0],
        propose,
    )
}

fn propose(draw: &mut Draw<'_>) -> Option<Proposal> {
    if draw.random.random_ratio(1, 6) {
        let end = draw.any_end(Prefer::Any)?;
        let node = *draw.layout.nodes(end.lightpath).choose(draw.random)?;
        return Some(trade(&[end], &[[end.near, node], [node, end.far]]));
    }
    let (_, [one, other]) = draw.junction()?;
    Some(match draw.random.random_range(0..4) {
        0 => trade(&[one, other], &[[one.far, other.far]]),
        1 => trade(&[one], &[[one.far, draw.end_at(other.far, Prefer::Spare)?.far]]),
        _ => {
            let node = draw.random_walk(one.near, 1, 4);
            trade(&[one, other], &[[one.far, node], [node, other.far]])
        }
    })
}
