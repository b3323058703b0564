//! Ruin and recreate.

use rand::RngExt;

use super::{End, Improvement, Layout, Proposal, Random, wander};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted(
        "ruin",
        "Put out several lightpaths around a node, and light as many again where routes are missing",
        0.1,
        |_| Ruin,
    )
}

struct Ruin;

impl Improvement for Ruin {
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Option<Proposal> {
        let first = End::draw(layout, random)?;
        let mut close = vec![first.lightpath];
        for _ in 0..random.random_range(1..=3) {
            let node = wander(layout, first.near, 1, random);
            close.extend(
                first
                    .draw_other(layout, node, random)
                    .map(|end| end.lightpath)
                    .filter(|other| !close.contains(other)),
            );
        }
        Some(Proposal { allowance: close.len(), close, ..Proposal::default() })
    }
}
