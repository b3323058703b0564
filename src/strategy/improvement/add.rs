//! One lightpath more, where a cut is short of room. Only the annealing can accept it.

use rand::RngExt;

use super::Proposal;
use super::draw::{Draw, trade};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("add", "Light a lightpath at a node that is short of room", [0.5, 0.0], propose)
}

fn propose(draw: &mut Draw<'_>) -> Option<Proposal> {
    let one = draw.needy()?;
    let other = if draw.random.random() { draw.needy_near(one)? } else { draw.random_walk(one, 1, 6) };
    Some(trade(&[], &[[one, other]]))
}
