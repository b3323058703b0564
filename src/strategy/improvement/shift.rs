//! One for one, so that the plan drifts to where other moves pay.

use super::{End, Improvement, Layout, Proposal, Random, persist, wander};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("shift", "Move one end of a spare lightpath, or lay it on other links", 1.0, |_| Shift)
}

struct Shift;

impl Improvement for Shift {
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Option<Proposal> {
        let end = End::draw(layout, random).filter(|end| end.is_spare(layout))?;
        let most = if end.is_loose(layout) { 3 } else { 0 };
        let node = persist(|| Some(wander(layout, end.near, most, random)).filter(|&node| node != end.far))?;
        Some(Proposal { close: vec![end.lightpath], open: vec![[end.far, node]], ..Proposal::default() })
    }
}
