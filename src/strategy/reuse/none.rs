//! No reuse.

use super::{Reuse, Shortlist};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    Strategy::reuse("none", "Search for every route", |_| Never)
}

struct Never;

impl Reuse for Never {
    fn shortlist(&self) -> Shortlist {
        Shortlist::Nothing
    }
}
