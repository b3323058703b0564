//! Regroups demands. Smaller groups fit into the room that is left on partly filled lightpaths.

use rand::RngExt;

use crate::plan::GroupId;
use super::{Improvement, Layout, Proposal, Random, };
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("split", "Halve a group, and give one half another working route", 0.1, |_| Split)
}

struct Split;

impl Improvement for Split {
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Option<Proposal> {
let group = GroupId::new(random.random_range(0..layout.group_count().max(1)));
(group.index() < layout.group_count()).then(|| Proposal { split: Some(group), ..Proposal::default() })
    }
}
