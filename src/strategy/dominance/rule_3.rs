//! The paper's rule 3.

use super::{Dominance, LabelView, Promise, Scope, Search, Strike};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    let help =
        "Physical layer: while one wavelength is free everywhere, a cheaper, shorter label removes the other";
    Strategy::dominance("rule-3", help, |_| Rule3)
}

struct Rule3;

impl Dominance for Rule3 {
    fn begin(&mut self, search: &Search<'_>) -> Scope {
        Scope::new(false, search.has_common_wavelength).promising(Promise::Removes)
    }

    #[inline(always)]
    fn compare(&mut self, _search: &Search<'_>, strong: LabelView<'_>, weak: LabelView<'_>) -> Strike {
        if strong.cost() <= weak.cost() && strong.segment() <= weak.segment() {
            Strike::All
        } else {
            Strike::Nothing
        }
    }
}
