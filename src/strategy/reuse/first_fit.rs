//! The paper's Algorithm 3.

use super::{Reuse, Shortlist};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    Strategy::reuse("first-fit", "The paper's: the oldest route that fits", |_| FirstFit)
}

struct FirstFit;

impl Reuse for FirstFit {
    fn shortlist(&self) -> Shortlist {
        Shortlist::First
    }
}
