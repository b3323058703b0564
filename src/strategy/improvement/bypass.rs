//! A lightpath past a node at which a working route changes lightpaths, mostly in exchange for spare ones at its ends.

use rand::RngExt;

use super::Proposal;
use super::draw::{Draw, Prefer, trade};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("bypass", "Light a lightpath that spares a working route one change", [1.0, 0.0], propose)
}

fn propose(draw: &mut Draw<'_>) -> Option<Proposal> {
    let (group, [one, other]) = draw.junction()?;
    let [at_one, at_other] = [one, other].map(|end| draw.end_at(end.far, Prefer::Spare));
    let (both, past) = ([at_one?, at_other?], [one.far, other.far]);
    let proposal = match draw.random.random_range(0..8) {
        0 => trade(&[], &[past]),
        1 | 2 => trade(&both[..1], &[past]),
        _ if both[0].lightpath == both[1].lightpath => return None,
        3 => trade(&both, &[past]),
        _ => trade(&both, &[past, both.map(|end| end.far)]),
    };
    Some(Proposal { reroute: draw.with_siblings(group)?, ..proposal })
}
