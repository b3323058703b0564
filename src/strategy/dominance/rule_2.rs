//! The paper's rule 2.

use super::{Dominance, LabelView, Promise, Scope, Search, Strike};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    Strategy::dominance(
        "rule-2",
        "Physical layer: a cheaper, shorter label takes its wavelengths from the other",
        |_| Rule2,
    )
}

struct Rule2;

impl Dominance for Rule2 {
    fn begin(&mut self, _search: &Search<'_>) -> Scope {
        Scope::new(false, true).promising(Promise::Shares)
    }

    #[inline(always)]
    fn compare(&mut self, _search: &Search<'_>, strong: LabelView<'_>, weak: LabelView<'_>) -> Strike {
        if strong.cost() <= weak.cost() && strong.segment() <= weak.segment() {
            Strike::Shared
        } else {
            Strike::Nothing
        }
    }
}
