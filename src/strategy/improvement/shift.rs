//! One for one: an end goes to where it is needed, or drifts to where other moves pay.

use rand::RngExt;

use super::Proposal;
use super::draw::{Draw, trade};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("shift", "Move one end of a lightpath", [2.5, 1.0], propose)
}

fn propose(draw: &mut Draw<'_>) -> Option<Proposal> {
    if draw.random.random()
        && let Some(needy) = draw.needy()
    {
        let (near, prefer) = (draw.random_walk(needy, 1, 5), draw.mostly_spare());
        let end = draw.end_at(near, prefer)?;
        return Some(trade(&[end], &[[end.far, needy]]));
    }
    let end = draw.mostly_spare_end()?;
    let to = match draw.is_surplus(&end) {
        true if draw.random.random() => draw.needy_near(end.far).unwrap_or(end.near),
        true => draw.random_walk(end.near, 1, 3),
        // Its node needs it, but other links may serve better.
        false => Some(end.near).filter(|_| draw.layout.groups_on(end.lightpath).is_empty())?,
    };
    Some(trade(&[end], &[[end.far, to]]))
}
