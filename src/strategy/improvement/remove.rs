//! One lightpath fewer, where neither of its ends is needed.

use super::{End, Improvement, Layout, Proposal, Random, persist};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("remove", "Put out one spare lightpath", 2.0, |_| Remove)
}

struct Remove;

impl Improvement for Remove {
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Option<Proposal> {
        let is_idle = |end: &End| end.is_loose(layout) && layout.is_surplus(end.lightpath, end.far);
        let end = persist(|| End::draw(layout, random).filter(is_idle))?;
        Some(Proposal { close: vec![end.lightpath], ..Proposal::default() })
    }
}
