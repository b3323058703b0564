//! Most second failures can be met as if they were the only one.

use super::{Reuse, Shortlist};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    Strategy::reuse(
        "own-first",
        "The group's own level-1 route for the second link, else the oldest that fits",
        |_| OwnFirst,
    )
}

struct OwnFirst;

impl Reuse for OwnFirst {
    fn shortlist(&self) -> Shortlist {
        Shortlist::OwnThenFirst
    }
}
