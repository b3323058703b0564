//! The paper's rule 3.

use super::{Dominance, LabelView, Pareto, Scope, Search, Strike};
use crate::network::LinkId;
use crate::strategy::Strategy;

pub fn strategy() -> Strategy {
    let help =
        "Physical layer: while one wavelength is free everywhere, a cheaper, shorter label removes the other";
    Strategy::dominance("rule-3", help, |_| Rule3)
}

struct Rule3;

/// Condition (v): some wavelength is free on every link that is neither failed nor full.
fn one_wavelength_serves_all(search: &Search<'_>) -> bool {
    let failed = search.request.scenario.failed();
    let is_closed = |link: LinkId| {
        failed.clone().any(|down| down == link) || search.free_wavelengths(link).iter().all(|&word| word == 0)
    };
    // The lowest wavelengths are lit first, so the last word is the likeliest, and mostly no link needs leaving out.
    let mut last_words = search.free.chunks_exact(search.words).map(|free| free[search.words - 1]);
    last_words.try_fold(u64::MAX, |common, word| Some(common & word).filter(|&common| common != 0)).is_some()
        || (0..search.words).rev().any(|word| {
            let mut common = u64::MAX;
            for (link, free) in search.free.chunks_exact(search.words).enumerate() {
                if common & !free[word] != 0 && !is_closed(LinkId::new(link)) {
                    common &= free[word];
                    if common == 0 {
                        return false;
                    }
                }
            }
            true
        })
}

impl Dominance for Rule3 {
    fn begin(&mut self, search: &Search<'_>) -> Scope {
        Scope {
            pareto: Pareto::Exact,
            ..Scope::new(false, search.may_light && one_wavelength_serves_all(search))
        }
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
