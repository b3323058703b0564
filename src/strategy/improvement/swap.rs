//! Two for two. Every node keeps its number of ends, so this works where no end is loose.

use super::{End, Improvement, Layout, Proposal, Random, persist, wander};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("swap", "Let two spare lightpaths that end near each other exchange ends", 0.3, |_| Swap)
}

struct Swap;

impl Improvement for Swap {
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Option<Proposal> {
        let one = persist(|| End::draw(layout, random).filter(|end| end.is_spare(layout)))?;
        let other = persist(|| {
            let node = wander(layout, one.near, 2, random);
            let is_apart = |end: &End| node != one.near && node != one.far && end.far != one.near;
            one.draw_other(layout, node, random).filter(|end| is_apart(end) && end.is_spare(layout))
        })?;
        let open = vec![[one.far, other.near], [other.far, one.near]];
        Some(Proposal { close: vec![one.lightpath, other.lightpath], open, ..Proposal::default() })
    }
}
