//! The paper's rule 1.

use super::{Dominance, LabelView, Scope, Search, Strike};
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    Strategy::dominance("rule-1", "Logical layer: the cheaper label removes the other", |_| Rule1)
}

struct Rule1;

impl Dominance for Rule1 {
    fn begin(&mut self, _search: &Search<'_>) -> Scope {
        Scope { logical_slack: Some(0), ..Scope::new(true, false) }
    }

    #[inline(always)]
    fn compare(&mut self, _search: &Search<'_>, strong: LabelView<'_>, weak: LabelView<'_>) -> Strike {
        if strong.cost() <= weak.cost() { Strike::All } else { Strike::Nothing }
    }
}
