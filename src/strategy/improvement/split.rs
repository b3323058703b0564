//! Regroups demands. Smaller groups fit into the room that is left on partly filled lightpaths.

use super::{End, Improvement, Layout, Proposal, Random, any_group, persist};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    super::weighted("split", "Halve a group, and give one half another working route", 2.0, |_| Split)
}

/// The share of a wavelength down to which groups are halved.
const SMALLEST: f64 = 0.25;

struct Split;

impl Improvement for Split {
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Option<Proposal> {
        // More groups make every move slower, which pays only as far as lightpaths are partly filled.
        let partly_filled =
            End::draw(layout, random).filter(|end| !end.is_spare(layout) && layout.fill(end.lightpath) < 1.0);
        let group = partly_filled.and_then(|_| {
            persist(|| Some(any_group(layout, random)).filter(|&group| layout.share(group) > SMALLEST))
        })?;
        Some(Proposal { split: Some(group), ..Proposal::default() })
    }
}
