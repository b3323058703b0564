//! Moves working traffic without changing a lightpath, which evens out the links and frees room.

use super::{Improvement, Layout, Proposal, Random, any_group};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("reroute", "Give one group another working route", 0.5, |_| Reroute)
}

struct Reroute;

impl Improvement for Reroute {
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Option<Proposal> {
        let group = any_group(layout, random);
        (!layout.working_route(group).is_empty())
            .then(|| Proposal { reroute: vec![group], ..Proposal::default() })
    }
}
