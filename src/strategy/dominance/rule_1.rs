//! The paper's rule 1.

use super::{Dominance, LabelView, Promise, Scope, Search, Strike};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    Strategy::dominance("rule-1", "Logical layer: the cheaper label removes the other", |_| Rule1)
}

struct Rule1;

impl Dominance for Rule1 {
    fn begin(&mut self, _search: &Search<'_>) -> Scope {
        Scope::new(true, false).promising(Promise::Removes)
    }

    #[inline(always)]
    fn compare(&mut self, _search: &Search<'_>, strong: LabelView<'_>, weak: LabelView<'_>) -> Strike {
        if strong.cost() <= weak.cost() { Strike::All } else { Strike::Nothing }
    }
}
