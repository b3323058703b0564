//! Two for one. A lightpath that was lit for the sake of one end wastes the other; two such ends can go together.

use super::{End, Improvement, Layout, Proposal, Random, persist, wander};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted(
        "merge",
        "Trade two spare lightpaths that end near each other for one between their far ends",
        3.0,
        |_| Merge,
    )
}

struct Merge;

impl Improvement for Merge {
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Option<Proposal> {
        let one = persist(|| End::draw(layout, random).filter(|end| end.is_loose(layout)))?;
        let other = persist(|| {
            let node = wander(layout, one.near, 2, random);
            one.draw_other(layout, node, random).filter(|end| end.far != one.far && end.is_loose(layout))
        })?;
        Some(Proposal {
            close: vec![one.lightpath, other.lightpath],
            open: vec![[one.far, other.far]],
            ..Proposal::default()
        })
    }
}
