//! The tightest route, which leaves roomy lightpaths to the groups that follow.

use super::{Candidate, Request, Reuse, Shortlist};
use crate::strategy::{Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::reuse(
        "best-fit",
        "The route that leaves the least room unused, then borrows the fewest lightpaths",
        |_| BestFit,
    )
}

struct BestFit;

impl Reuse for BestFit {
    fn shortlist(&self) -> Shortlist {
        Shortlist::UpTo(usize::MAX)
    }

    fn choose(&mut self, _request: &Request, candidates: &[Candidate]) -> Result<Option<usize>, Fault> {
        Ok((0..candidates.len())
            .min_by_key(|&index| (candidates[index].total_room, candidates[index].borrowed)))
    }
}
