//! Moves working traffic without changing a lightpath, which evens out the links and frees room.

use rand::RngExt;

use crate::plan::GroupId;
use super::{Improvement, Layout, Proposal, Random, };
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("reroute", "Give one group another working route", 1.0, |_| Reroute)
}

struct Reroute;

impl Improvement for Reroute {
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Option<Proposal> {
let group = GroupId::new(random.random_range(0..layout.group_count().max(1)));
(group.index() < layout.group_count() && !layout.working_route(group).is_empty()).then(|| Proposal { reroute: vec![group], ..Proposal::default() })
    }
}
