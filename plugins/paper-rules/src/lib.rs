//! The paper's three rules as a plugin. With `dominance = ["paper-1", "paper-3", "paper-2"]` the plan is the built-in
//! one, byte for byte. Start from here to vary one of them, and drop its promise when you change its `compare`.

#![forbid(unsafe_code)]

use stg2_plugin::{Dominance, Label, Promise, Scope, Search, Setup, Strike, export};

struct Rule1;

impl Dominance for Rule1 {
    const NAME: &str = "paper-1";
    const HELP: &str = "Rule 1: on the logical layer, cost alone decides";
    const KNOWS_EVENTS: bool = true;

    fn new(_: &Setup) -> Self {
        Self
    }

    fn begin(&mut self, _: &Search) -> Scope {
        Scope::LOGICAL.promising(Promise::Removes)
    }

    fn compare(&mut self, _: &Search, strong: Label, weak: Label) -> Strike {
        if strong.cost() <= weak.cost() { Strike::All } else { Strike::Nothing }
    }
}

fn is_no_worse(strong: Label, weak: Label) -> bool {
    strong.cost() <= weak.cost() && strong.segment() <= weak.segment()
}

struct Rule2;

impl Dominance for Rule2 {
    const NAME: &str = "paper-2";
    const HELP: &str = "Rule 2: a label that is no dearer and no longer takes the shared wavelengths";
    const KNOWS_EVENTS: bool = true;

    fn new(_: &Setup) -> Self {
        Self
    }

    fn begin(&mut self, _: &Search) -> Scope {
        Scope::PHYSICAL.promising(Promise::Shares)
    }

    fn compare(&mut self, _: &Search, strong: Label, weak: Label) -> Strike {
        if is_no_worse(strong, weak) { Strike::Shared } else { Strike::Nothing }
    }
}

struct Rule3;

/// Whether the wavelengths of this word include one that is free on all links that are neither down nor full.
fn has_common_wavelength(search: &Search, word: usize) -> bool {
    let mut common = u64::MAX;
    for (link, free) in (0..).zip(search.free_by_link()) {
        let is_open = || {
            free.iter().any(|&bits| bits != 0) && !search.network().is_down(search.request().events(), link)
        };
        if common & !free[word] != 0 && is_open() {
            common &= free[word];
            if common == 0 {
                return false;
            }
        }
    }
    true
}

/// The usual case, told quickly: one of the highest wavelengths is free on every link.
fn has_unused_wavelength(search: &Search) -> bool {
    let narrow = |common: u64, free: &[u64]| Some(common & free[free.len() - 1]).filter(|&left| left != 0);
    search.free_by_link().try_fold(u64::MAX, narrow).is_some()
}

impl Dominance for Rule3 {
    const NAME: &str = "paper-3";
    const HELP: &str = "Rule 3: as rule 2, but it takes all while one wavelength is free everywhere";
    const KNOWS_EVENTS: bool = true;

    fn new(_: &Setup) -> Self {
        Self
    }

    fn begin(&mut self, search: &Search) -> Scope {
        let mut words = (0..search.network().words()).rev();
        let applies = search.may_light()
            && (has_unused_wavelength(search) || words.any(|word| has_common_wavelength(search, word)));
        if applies { Scope::PHYSICAL.promising(Promise::Removes) } else { Scope::NOWHERE }
    }

    fn compare(&mut self, _: &Search, strong: Label, weak: Label) -> Strike {
        if is_no_worse(strong, weak) { Strike::All } else { Strike::Nothing }
    }
}

export!(dominance: Rule1, dominance: Rule2, dominance: Rule3);

#[test]
fn rule_3_needs_a_wavelength_that_is_free_on_every_open_link() {
    let mut ring = stg2_plugin::testing::Ring::new(4);
    ring.set_free(0, 0b01);
    ring.set_free(1, 0);
    assert_eq!(ring.begin(&mut Rule3), Scope::PHYSICAL.promising(Promise::Removes));
    ring.set_free(2, 0b10);
    assert_eq!(ring.begin(&mut Rule3), Scope::NOWHERE);
    (ring.request.level, ring.request.failed) = (1, [2, 0]);
    assert_eq!(ring.begin(&mut Rule3), Scope::PHYSICAL.promising(Promise::Removes));
}
